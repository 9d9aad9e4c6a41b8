"""The coast-down test: the law of the losses, its fit to a log, and J from either.

A log is a `trace`. It is cleaned (`cleaning`, `glitches`) and searched for falls in speed
(`search`), of which `runs` picks the coast-downs. `coast` measures one of them: its two ends
(`switch_off`, `ending`), the loss law that fits it (`law`, `curve`, `fit`), and its deceleration
free of that law (`profile`, `regression`). `pool` averages repeats, and `scale` or `pair` turns the
deceleration into J. `checks` and `braking` look for signs of a test that went wrong. Start reading
at `runs.find_coasts`.

These words are used throughout. A *row* is one sample of the log. The *outline* is a thinned copy
of the log's speeds, which is quick to search. A *descent* is a fall in speed, and its *core* is the
part that is surely coasting. Its *top* is its highest speed, and its *drop* is the speed that it
loses. *u* is a standard uncertainty.
"""
