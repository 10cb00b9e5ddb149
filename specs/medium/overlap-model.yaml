# scj-medium --pattern overlap: the Checker may outlast the cycle.
model: medium.circus
constants: {ATB: 440ms, AD: 600ms}
