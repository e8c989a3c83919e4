"""From a job to its result, by the measurement equation of docs/budget-method.md.

Read it in this order:

- ``job`` is what the laboratory entered, and ``result`` is all that may be stated. ``evaluation`` leads from one to the
  other, in the order of the method.
- ``readings``, ``series``, ``tare`` and ``standard`` turn the readings into points. ``characteristic`` is N.
- ``budget``, ``lines``, ``targets`` and ``reach`` put the budget's lines into the job's own units.
- ``equation`` makes the table of ``inputs``. Nothing else gives a quantity an uncertainty.
- ``measured``, ``budget_curve`` and ``samples`` read the errors, the curve and later readings off that table.
- ``terms``, ``limits`` and ``decision`` judge the errors.
- ``checks`` looks at the result, and says what deserves a second look.
"""
