// Run in a report's page. Returns each label of a chart that covers another label or a mark, or
// that leaves its card.
const SLACK = 0.5; // pixels

const boxOf = element => element.getBoundingClientRect();
const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > SLACK &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > SLACK;

function captionBox(caption) {
    const range = document.createRange();
    range.selectNodeContents(caption);
    return range.getBoundingClientRect();
}

// One path holds all the bars of a colour, so its box says little.
function covers(box, mark) {
    if (!meet(box, boxOf(mark)))
        return false;
    if (mark.tagName !== "path")
        return true;
    const inverse = mark.getScreenCTM().inverse();
    for (let x = box.left; x < box.right; x++)
        for (let y = box.top + 1; y < box.bottom; y += 2)
            if (mark.isPointInFill(new DOMPoint(x, y).matrixTransform(inverse)))
                return true;
    return false;
}

const problems = [];
for (const card of document.querySelectorAll("details"))
    card.open = true;
for (const plot of document.querySelectorAll(".plot")) {
    const caption = plot.parentElement.querySelector("figcaption");
    const frame = boxOf(plot.closest(".card"));
    const labels = [...plot.querySelectorAll("text, .lane")]
        .map(label => ({text: label.textContent, box: boxOf(label)}))
        .concat({text: caption.textContent, box: captionBox(caption)})
        .filter(label => label.text && label.box.width);
    const marks = [...plot.querySelectorAll("path, circle, rect:not(.shade)")];
    labels.forEach(({text, box}, i) => {
        const report = what => problems.push(`${caption.textContent}: "${text}" ${what}`);
        for (const other of labels.slice(0, i))
            if (meet(box, other.box))
                report(`covers "${other.text}"`);
        if (marks.some(mark => covers(box, mark)))
            report("covers a mark");
        if (box.left < frame.left || box.right > frame.right)
            report("leaves its card");
    });
}
return problems;
