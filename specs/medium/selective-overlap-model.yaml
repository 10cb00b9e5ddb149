# scj-medium --pattern selective-overlap: the Checker runs in every third cycle, and may outlast it.
model: selective.circus
constants: {ATB: 440ms, AD: 600ms}
