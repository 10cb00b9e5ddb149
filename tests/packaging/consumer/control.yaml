handlers:
  Control: {period: 1s}
