"""Every tuning constant of the `shape` engine's Python half, with its reason.

Changing one changes the layouts, so judge it by the mean of many runs, as docs/search.md describes. The constants of
the kernel's loops are in `opennest/kernel/c/tuning.h`.
"""

# ---- Sharing out the budget (engines/shape.py, multi_sheet.py, pack.py) ----

FILLER_SHARE = 0.3
"""The share that is kept back to fit filler parts in, once the ordered ones are placed."""

POLISH_TURNING_SHARE, POLISH_SLIDING_SHARE = 0.15, 0.04
"""What polishing may add to a round. Parts that may turn have far more to gain than those that only slide."""

POLISHED_WORK_SHARE = 0.4
"""Polishing gets its share of at least this part of all the work so far, however short the round is."""

POLISH_DELAY_PER_SHEET, MAX_POLISH_DELAY = 0.5, 4.0
"""Polishing gains on the last sheet alone. So it waits this much work for each other sheet, up to that much."""

SHORT_ROUND_COMPRESSION = 2.6
"""A short round compresses for this many times the usual share, since it has as much slack to take up as a long one."""

IDLE_ROUND_SHARE = 0.9
"""A search that runs out of things to try within this share of its round gets no further round."""

FIRST_LAYOUT_SHARE = 0.25
"""The most that may be spent on placing every item, before the stock counts as too little."""

SHORT_STOCK_SHARE = 0.85
"""The share that is spent on placing more items when some stay out. The rest packs the placed ones to one end."""

FIRST_PRIORITY_DIVISOR, LAST_PRIORITY_DIVISOR = 2, 5
"""With too little stock, the highest priority gets a half of the time, the next a third, and so on, since the space
that it fails to take is lost to it. The lowest gets only a fifth, as the search that follows goes on with it."""

LARGE_ITEMS_AREA, MAX_LARGE_ITEMS_SHARE, MIN_LARGE_ITEMS = 0.7, 0.2, 3
"""If at most a fifth of the items have 70% of the area, they are nested alone first. One or two need no such search."""

LARGE_ITEMS_SHARE, FITTING_IN_SHARE = 0.07, 0.25
"""The share for those few large items, which need little, and then the share for fitting the small ones in."""

# ---- Workers (parallel.py) ----

SLICES_AHEAD = 2
"""How many slices are on their way to each worker, so that it has work while Python is busy."""

MAX_SLICE_WORK, MIN_SLICE_WORK = 0.02, 1e-3
"""The work of one slice. Short slices share improvements and stop promptly, but each costs a round trip."""

MIN_SLICES = 50
"""A short search is cut into at least this many slices, since the kernel learns its progress only between them."""

# ---- Choosing sheets (multi_sheet.py, stock_mix.py) ----

OFFERED_AREA_FACTOR, SPARE_SHEETS = 4, 2
"""A search is offered this many times the area of the parts' boxes, and this many sheets more. Unused ones are free."""

MANY_ITEMS, MANY_COPIES = 250, 20
"""Among more items, or more copies of each part, another engine's regular layout is a better start than our own."""

LIKELY_DENSITY, BEST_DENSITY = 0.85, 0.95
"""The share of a sheet that the parts' footprints are likely to fill, and the most that they are expected to."""

MAX_OVERSUPPLY = 2
"""Items beyond this many times the free area are not offered to a search, since they would only slow it."""

MAX_SHEETS_EXCHANGED, MAX_SHEETS_ADDED, MAX_STOCK_SIZES = 3, 4, 8
"""Up to 3 last sheets are exchanged for up to 4 others, from the 8 best sizes. That keeps the choices few enough."""

EXCHANGE_SHARE, MAX_FAILED_EXCHANGES = 0.15, 3
"""The share for one exchange, and how many may fail. A failure uses all its share, and shortening needs the rest."""

# ---- Whole orders (whole_order.py, planning.py, emptying.py, trading.py) ----

ONE_SHEET_BOX_SHARE = 0.9
"""An order whose boxes cover less of a sheet will probably fit on one, and so needs no plan."""

PLANNING_SHARE, EMPTYING_SHARE = 0.85, 0.7
"""The share of a round that improves the plan, if it does, and then the share for emptying. What is left shortens the
last sheet."""

QUICK_PLANS_SHARE, THOROUGH_PLAN_SHARE = 0.22, 0.18
"""The shares of the time for improving that go on quick plans, and on one long one, which finds regular rows."""

QUICK_PLAN_SHARE, LATER_PLAN_SHARE = 0.015, 0.025
"""The share for each quick plan, and for each plan of the later sheets. Many short tries beat a few long ones."""

ANY_SHEETS_CHANCE, MAX_REPLANNED_SHEETS, ANY_SHEETS_PLAN_SHARE = 0.7, 3, 0.0125
"""The chance that up to so many sheets from anywhere are planned again with the last one, and the share for that."""

LENGTH_WEIGHT = 0.4
"""Between plans, the length of the last sheet counts for this share, and the area of its parts for the rest."""

REVISION_CHANCE = 0.5
"""The chance that each of the later sheets starts from what is left of it, so that gains add up from plan to plan."""

OTHER_VALUES_CHANCE = 0.5
"""The chance that the later sheets are planned with new values, since other parts are left for them."""

WORK_PER_PLACEMENT, WORK_PER_REQUEST = 1e-5, 3e-4
"""About the work that Python needs for each placement of a plan, and for each request to fill a sheet. Counting them
also ends a budget of work in which the kernel finds nothing to do."""

FEW_ITEMS, SMALL_ORDER_SHARE = 100, 0.3
"""One search does well on all the sheets of so few items. So the shares above are cut down to this part."""

BOX_WEIGHT, HULL_WEIGHT, VALUE_POWER = 0.25, 0.3, 1.08
"""The usual valuation. With a higher power, emptying takes in large parts and leaves more area for the last sheet."""

MAX_BOX_WEIGHT, VALUE_POWERS = 0.7, (1.0, 1.25)
"""The ranges that other values are drawn from. Each end is the best for some orders, by up to 2% of material."""

FRESH_FILLS_SHARE = 0.7
"""The share of a sheet's time in a plan that tries new fills, whole or in part. The rest ruins and recreates."""

REFILL_FRESH_SHARE = 0.5
"""The same share, for a visit that refills a sheet."""

MIN_LAYOUTS_LEFT = 2
"""A sheet gets no more than a half of the time that is left, since a plan may need more layouts than the last did."""

REPEATED_SHARE, MIN_REPEATABLE_SHARE = 0.25, 0.8
"""A sheet is planned to repeat for a quarter of what is left of the order, so that few layouts share the time. It
repeats less often if the parts that have so many copies make up under 80% of the area."""

STALE_GAIN = 5e-4
"""After emptying has saved less than this share of the stock, a short round improves the plan instead."""

REPLANNING_SHARE = 0.7
"""The share of such a round for the plan. The rest shortens the last sheet."""

HOPELESS_PLAN_LOSS = 0.05
"""A small order is not planned or emptied any more once its search takes this share less stock than its best plan."""

VISITS_PER_SHEET, MIN_VISIT_WORK = 3, 0.02
"""Emptying has time for about this many visits to each sheet. A visit needs some work to pay for its start."""

FIRST_TRADE_HOPE, FIRST_REFILL_HOPE, HOPE_DECAY = 0.01, 0.002, 0.45
"""What a first visit is hoped to gain, in sheets. The next hope is this share of the last one plus the gain."""

MOBILE_PART_SHARE = 0.03
"""Trades gain little on a sheet whose parts each cover more than this share, so less is hoped of them there."""

SPARE_PARTS_SHARE = 0.1
"""The share for laying out the spare parts well, once emptying ends."""

TRADE_WORK_PER_PART, MAX_TRADING_ITEMS = 0.02, 600
"""Trades need this much work for each different part, to pay for rings and fields, and a sheet of no more items."""

TRADE_CORNERS = 64
"""The corners of a ring for trades. A plan is made on fine outlines, so its parts would collide on coarser rings."""

MAX_TRADED_PARTS, MAX_TRADED_COPIES, TRADED_VALUE_SHARE = 16, 8, 0.04
"""A sheet is offered so many different spare parts, each in up to so many copies or this share of the sheet's value."""

STRETCH_LENGTH = 6
"""A roll is planned in stretches this many times as long as it is wide. Longer ones would need coarser columns."""

# ---- Filling one sheet (knapsack.py) ----

KNAPSACK_UNIT = 2.0**-11
"""In millimetres. It is as fine as `MAX_EXACT_UNIT`, for the same reason. Only sheets over 16 m need a coarser one."""

KNAPSACK_ORIENTATIONS = 8
"""The orientations that a part gets, which is enough for quarter turns and their mirror images."""

COLUMNS_ACROSS_PART = 512
"""The columns across a mean part. A part wastes about one of them, and half as many cost 0.2% of material."""

MAX_SHEET_COLUMNS, MAX_POSE_COLUMNS = 16384, 1_500_000
"""Columns are wider if a sheet would have more, which bounds the time, or all poses would, which bounds the memory."""

# ---- Large parts (large_parts.py, orientations.py) ----

LARGE_PART_SHARE, MAX_TILTED_PARTS = 0.1, 8
"""A part is large if its smallest box covers this share of a sheet. More kinds would leave too few tilts for each."""

TILTS_DEG = (0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 22, 30, 40)
"""How far a large part may lean either way from square. A long one sweeps far in a degree, so steps start fine."""

LARGE_PARTS_SHARE = 0.4
"""The share of each round that looks for a way to save a sheet by tilting the large parts."""

TILTED_CORNERS = 100
"""The corners of a large part's ring. Such parts are few, and a millimetre decides whether one more fits."""

# ---- Large orders on rolls or too little stock (large_orders.py) ----

MAX_OFFERED_SHEETS = 100
"""The most sheets that one search is given. An order that needs more is planned sheet by sheet."""

MAX_ITEMS, MAX_PARTS = 1200, 300
"""The limits of one search. Weights grow with the square of the items, and fields with that of the parts."""

MAX_SHEETS = 40
"""An order of more sheets is nested one sheet at a time, since a jump between them seldom picks the right one."""

MAX_SHEETS_OF_COPIES, COPIES_TO_REPEAT = 8, 4
"""So is one of more than 8 sheets that has 4 or more copies of each part on average, since its sheets can repeat."""

MAX_CROWDED_SHEETS = 2.5
"""So is one of more sheets than this that has more than `KIT_ITEMS` items."""

KIT_ITEMS, KIT_PARTS = 300, 120
"""About the most items, and different parts, that one search can pack well in a share of the budget."""

SHORT_STOCK_FACTOR = 2
"""Stock with less than this many times the area of the order may run out, so high priorities are then nested first."""

LAST_SEARCH_WEIGHT = 1.5
"""The search for what remains after the repeated sheets gets as much time as this many of them."""

# ---- Orientations (orientations.py, problem.py) ----

MAX_ITEMS_FOR_MORE_ANGLES = 10
"""Among more items, extra angles slow the search by more than they gain. Polishing turns the parts afterwards."""

SQUARE_OUTLINE_SHARE = 0.3
"""A part that may take any angle keeps its quarter turns if this share of its outline runs along the axes."""

MIN_SQUARING_GAIN = 0.04
"""Parts that may take any angle keep their quarter turns unless squaring them all saves this share of their boxes."""

MAX_POSES = 240
"""The poses that are shared out between all the parts, since rasters grow with their square."""

MIN_ORIENTATIONS, MAX_ORIENTATIONS = 4, 24
"""The limits on one part's share of those. Quarter turns are always worth their cost."""

UNTHINNED_ORIENTATIONS = 8
"""A part keeps this many whatever its share is, which is enough for quarter turns and their mirror images."""

SAME_BOX_SHARE, SAME_AREA_SHARE = 1e-4, 1e-3
"""Two orientations look alike only if their boxes differ by less than this share, and their areas by less than that."""

MAX_HOLES_COMPARED = 12
"""A part with more usable holes is taken to have no symmetry, since testing for it would take too long."""

# ---- Rings, fields and scans (rings.py, problem.py) ----

FEW_PARTS, MANY_PARTS = 8, 96
"""Fields grow with the square of the parts. So between these counts, rings and fields go from finest to coarsest."""

MAX_CORNERS, MIN_CORNERS = 48, 26
"""The corners of a ring among few parts, and among many. More waste less, but their fields take longer to build."""

MAX_FIELD_CELLS, MIN_FIELD_CELLS = 400, 100
"""The most cells in a depth field among few parts, and among many. More give truer depths, but take more memory."""

MAX_HOLES, ALL_HOLES_CORNERS, MIN_HOLE_CORNERS = 40, 240, 8
"""Only a part's largest holes take other parts, and they share a number of corners, so that its fields stay small."""

OBSTACLE_CORNERS = 160
"""An obstacle may span the sheet, so it needs more corners than a part to waste as little."""

HOLE_AREA_SHARE = 0.999
"""A hole is usable from this share of the smallest part's area, so that rounding cannot rule out an exact fit."""

MIDDLE_FLATTENING_SHARE = 1e-3
"""A part's middle is found on its outline flattened to this share of its width, which is near enough to turn about."""

CELLS_ACROSS_PART = 6.3
"""The cells of a scan across a mean part. Finer scans cost more than they gain."""

MAX_CELLS_ACROSS_PART, MAX_CELLS_ACROSS_OBSTACLE = 120, 600
"""A scan is coarse enough that the longest part or obstacle spans no more cells, which keeps their rasters small."""

SHEET_BITS, PART_BITS = 23, 25
"""The sheet's short side spans up to 2^23 units, which floats still resolve. A part may span up to 2^25."""

MAX_EXACT_UNIT = 2.0**-11
"""In millimetres. With a coarser unit, the kernel's insets and rounding would show as overlap in the exact check."""

COARSE_CLEARANCE_UNITS = 12
"""So parts that need a coarser unit are grown by this many, which outweighs those errors, and give up exact fits."""

SNAP_UNITS = 4
"""A part within this many units of a margin is there but for rounding, and is put exactly on it."""

# ---- Polishing (polish.py) ----

POLISH_MAX_PARTS = 600
"""A sheet with more parts is not polished, since listing contacts takes time with their square."""

POLISH_CORNERS = 200
"""The corners of an outline. They can be many, since polishing needs no field for each pair."""

POLISH_BITS = 23
"""The longest part spans up to 2^23 units, which the kernel's floats still resolve."""

POLISH_CLEARANCE, MIN_POLISH_CLEARANCE_UNITS = 1.5e-4, 20
"""Outlines grow by this share of the mean part's size, so that an overlap that is less deep is none. The least number
of units keeps that well above the kernel's insets and rounding."""

POLISH_SKIN = 0.04
"""The skin, as a share of the mean part's size. A thicker one lists more contacts, but less often."""

FIRST_PRESSURE, MAX_PRESSURE, MIN_PRESSURE = 0.06, 1.0, 1e-5
"""A pressure is about the depth of the overlaps that it makes, in skins. It must be high for parts to slip past each
other, and very low before their overlaps are within the clearance."""

PRESSURE_GROWTH, PRESSURE_BACKOFF = 2, 5
"""The next round presses that many times harder if this one came free, and that many times softer if it jammed."""

EASING = 12
"""Within a round, each press is this many times softer than the last, so that a few reach the lowest pressure."""

MAX_PRESS_ITERATIONS, REST_DIVISOR = 160, 100
"""A press ends after this many iterations, so that it replies soon, or once it gains only this part of its pressure."""

FREE_DEPTH_SHARE = 0.9
"""The parts are free once no overlap is deeper than this share of the clearance. The rest allows for rounding."""

JAMMED_DEPTH_SHARE = 0.8
"""The parts are jammed if easing leaves the worst overlap at more than this share of what it was."""

MIN_POLISH_GAIN = 2e-4
"""For a gain of less than this share of the length, the layout is left with its parts exactly on the margins."""

MAX_IDLE_ROUNDS = 5
"""Polishing ends after this many rounds in a row without such a gain. By then it has tried a range of pressures."""
