# Commands that run in examples/ read this file, and so find the village data where the checkout does.
villages:
  search: [data/raw, ../../datav4.0, ../../shared/villages]
