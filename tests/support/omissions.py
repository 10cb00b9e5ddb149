"""Lists what a passing run of the tests does not show: omissions.py RESULTS.xml

The file is from `ctest --output-junit`, with the tests' whole output. Each line has a test's name,
then `skipped`, `left out` or `retried`, and then the reason.
"""
import re
import sys
from xml.etree import ElementTree


def omissions(case):
    output = case.findtext("system-out", "")

    def reasons(label):
        return re.findall(rf"^{label}: (.*)", output, re.MULTILINE)

    if case.get("status") not in ("run", "fail"):
        yield "skipped", (reasons("SKIPPED") or ["it gave no reason"])[-1]
    for label in ("LEFT OUT", "RETRIED"):
        for reason in reasons(label):
            yield label.lower(), reason


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    cases = ElementTree.parse(sys.argv[1]).iter("testcase")
    for case in sorted(cases, key=lambda case: case.get("name")):
        for kind, reason in omissions(case):
            print(f"{case.get('name'):22} {kind:9} {reason}")


if __name__ == "__main__":
    main()
