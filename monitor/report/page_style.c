/* The one style sheet of all pages. An element with a tone's class sets --tone for all within. */
#include "report/page.h"

static const char colours[] =
    ":root{color-scheme:light dark;--back:#f5f6f8;--card:#fff;--ink:#1b2330;--soft:#586375;"
    "--rule:#dde1e8;--plain:#2f6db5;--good:#1a7548;--doubt:#946200;--bad:#c62c36;"
    "--second:#7d8899;--tone:var(--plain)}\n"
    "@media screen and (prefers-color-scheme:dark){:root{--back:#12161c;--card:#1b212a;"
    "--ink:#e4e8ee;--soft:#9ba6b6;--rule:#323b48;--plain:#6aa7ee;--good:#55c58c;--doubt:#e2b04a;"
    "--bad:#ff7b82;--second:#8792a3}}\n"
    ".plain{--tone:var(--plain)}.good{--tone:var(--good)}.doubt{--tone:var(--doubt)}"
    ".bad{--tone:var(--bad)}.second{--tone:var(--second)}\n";

static const char layout[] =
    "*{box-sizing:border-box;print-color-adjust:exact}\n"
    "body{margin:0;background:var(--back);color:var(--ink);overflow-wrap:anywhere;"
    "font:15px/1.45 system-ui,'Segoe UI','Liberation Sans',sans-serif}\n"
    "main{max-width:1120px;margin:auto;padding:20px 20px 48px}\n"
    "h1{font-size:22px;margin:0}h2{font-size:17px;margin:28px 0 8px}h3{font-size:15px;margin:0}\n"
    "p,ul{margin:6px 0}ul{padding-left:20px}\n"
    "a{color:var(--plain);text-decoration:none}a:hover{text-decoration:underline}\n"
    "code,pre{font:13px/1.45 ui-monospace,'DejaVu Sans Mono',monospace}\n"
    "pre{margin:4px 0;overflow-x:auto}"
    ".time{display:inline-block;min-width:14ch;margin-right:1ch;text-align:right;color:var(--soft)}"
    "\n"
    "small,.soft{color:var(--soft);font-size:13px;font-weight:400}\n"
    "strong{color:var(--tone)}\n"
    "header,.card{background:var(--card);border:1px solid var(--rule);border-radius:8px;"
    "padding:12px 16px;margin:8px 0}\n"
    "header{border-left:6px solid var(--tone)}\n"
    ".badge{background:var(--tone);color:var(--card);border-radius:4px;padding:.1em .5em;"
    "font-size:.85em;font-weight:700;white-space:nowrap}\n"
    "h1 .badge{text-transform:uppercase;letter-spacing:.04em;margin-right:6px}\n"
    ".facts{display:flex;flex-wrap:wrap;gap:4px 28px;margin:10px 0}\n"
    ".facts dt{color:var(--soft);font-size:12px}.facts dd{margin:0;font-weight:600}\n"
    ".columns{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(300px,100%),1fr));"
    "gap:4px 28px}.columns>*{min-width:0}\n"
    "summary{cursor:pointer}details details{margin-top:8px}\n"
    ":target{scroll-margin-top:64px}tr:target,.card:has(>:target){outline:2px solid var(--plain)}\n"
    /* A table stands in <div class="card scroll">. Numbers are to the right, class "left" not. */
    ".scroll{overflow:auto}.narrow{display:none}@media screen{.short{max-height:600px}}\n"
    "table{border-collapse:collapse;width:100%;font-size:14px;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:5px 8px;text-align:right;white-space:nowrap}\n"
    "thead th{color:var(--soft);font-size:12px;font-weight:600;padding-block:2px}\n"
    "thead th[colspan]{text-align:center;color:var(--ink);border-bottom:1px solid var(--rule);"
    "border-left:12px solid var(--card)}\n"
    "tbody tr{border-top:1px solid var(--rule)}\n"
    ".left{text-align:left}td.left,tbody th.left{white-space:normal;min-width:6.5em}\n"
    ".name{display:inline-block;width:max-content;max-width:min(15em,36vw)}\n"
    ".meter{display:block;width:60px;height:4px;margin-left:auto;border-radius:2px;"
    "background:var(--rule);overflow:hidden}\n"
    ".meter i{display:block;height:100%;min-width:2px;background:var(--tone)}\n"
    ".stack{display:flex;gap:2px;height:12px;margin:6px 0}\n"
    ".stack i{background:var(--tone);min-width:2px;border-radius:2px}\n"
    ".key{display:inline-block;width:10px;height:10px;margin-right:6px;border-radius:2px;"
    "background:var(--tone)}\n"
    ".legend{display:flex;flex-wrap:wrap;gap:0 16px;color:var(--soft);font-size:12px}\n"
    ".legend svg{width:22px;height:14px;vertical-align:-3px;margin-right:4px}\n"
    "#handlers{font-size:13px}#handlers tbody :is(th,td){padding-block:3px}\n"
    "@media (max-width:1100px){#handlers .wide{display:none}tr.narrow{display:table-row}}\n"
    "@media (max-width:760px){main{padding:8px 8px 32px}header,.card{padding:10px}"
    "h1{font-size:18px}th,td{padding-inline:4px}.wide{display:none}}\n"
    /* These cells shrink to nothing but stay, since a heading spans them. */
    "@media (max-width:560px){#handlers .worst{font-size:0;padding:0}}\n"
    "@media print{body{background:none}figure,tr{break-inside:avoid}}\n";

static const char charts[] =
    "figure{margin:10px 0 4px}figcaption{font-size:13px;font-weight:600}\n"
    ".plot{position:relative;margin:18px 18px 22px 52px}\n"
    ".plot>svg{display:block;overflow:visible}\n"
    ".plot text{font-size:11px;fill:var(--soft)}\n"
    ".plot .x{text-anchor:middle}.plot .y,.plot .end{text-anchor:end}\n"
    ".grid{stroke:var(--rule)}.base{stroke:var(--soft);pointer-events:none}\n"
    ".fill{fill:var(--tone)}.faint{fill:var(--tone);fill-opacity:.25}\n"
    ".line{fill:none;stroke:var(--tone);stroke-width:1.5;stroke-linejoin:round;"
    "vector-effect:non-scaling-stroke}\n"
    ".range{fill:var(--tone);stroke:var(--tone);stroke-width:1.5;vector-effect:non-scaling-stroke}"
    "\n"
    ".release{fill:var(--ink);stroke:var(--ink)}\n"
    ".box{fill:var(--tone);stroke:var(--tone);stroke-width:1}\n"
    ".hollow{fill:var(--card);stroke:var(--tone);stroke-width:1;stroke-dasharray:2 2}\n"
    ".shade{fill:var(--tone);fill-opacity:.2;stroke:var(--tone);stroke-opacity:.35}\n"
    ".bound{stroke:var(--tone);stroke-width:1.5;stroke-dasharray:5 3}\n"
    ".plot .label{fill:var(--tone);font-weight:600;paint-order:stroke;stroke:var(--card);"
    "stroke-width:3}\n"
    ".lanes .plot{margin-left:min(128px,26%)}\n"
    ".lane{position:absolute;right:100%;width:min(120px,22vw);margin-right:6px;font-size:12px;"
    "text-align:right;white-space:nowrap;overflow:hidden;text-overflow:ellipsis}\n"
    "@media (max-width:760px){.minor{display:none}}\n";

void page_add_style(struct text *page)
{
    text_add(page, colours);
    text_add(page, layout);
    text_add(page, charts);
}
