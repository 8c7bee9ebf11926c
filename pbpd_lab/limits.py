"""The largest input that the package takes. Each limit is far above real use, and is checked before any allocation."""

STORIES = 200
BAYS = 50
DESIGN_PANELS = 500  # stories times bays, in a frame to be designed
MEMBERS = 5_000  # in a Model, and as many joints
SLIPS = 16_000  # the plastic deformations of one frame; their matrix then takes 2 GB
PUSHOVER_STEPS = 10_000  # of an adaptive pushover
SAMPLES = 2_000_000  # in one record
TIME_STEPS = 20_000_000  # of one integration, after the record's step has been divided
DEVICE_STEPS = 3_000_000  # time steps of an oscillator with a damper or an isolator, which stores many histories
FLOOR_STEPS = 50_000_000  # time steps times floors, since the history of every floor is stored
TABLE_ROWS = 200_000
FILE_BYTES = 50_000_000
WORKBOOK_BYTES = 100_000_000  # once unpacked
