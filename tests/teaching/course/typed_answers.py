"""What students type, and the start of the verdict. The notebooks and the browser are both held to this table."""

from pbpd_lab import Q

RIGHT, WRONG, UNKNOWN = "Correct", "Not yet", "What follows the number"
OTHER_UNIT, COMMA = "The answer should be", "That comma"

# The arguments of `answer`, and the entries that get each verdict.
CASES = [
    (
        {"years": 667.2, "measured_in": "years"},
        {
            RIGHT: ["667", "667 years", "667 yr", "667 Years.", "once in 667 years", "1 in 667 years", "۶۶۷ years"],
            WRONG: ["667 s", "66.7 years"],
            OTHER_UNIT: ["667 m", "667%"],
            UNKNOWN: ["667 dollars", "$667"],
        },
    ),
    (
        {"annual_loss": 8000.0, "measured_in": "dollars per year"},
        {
            RIGHT: [
                *("8000", "8000 dollars", "$8,000", "8,000$", "US$ 8000", "USD 8 000", "8000 USD", "$8k", "$8000.00"),
                *("8 thousand dollars", "$8,000/yr", "8000 dollars a year", "8000 per year", "۸٬۰۰۰", "$8×10^3"),
            ],
            WRONG: ["-$8000", "$-8000", "$8", "8.000"],
            OTHER_UNIT: ["8000 kN", "8000 years", "8k"],
            UNKNOWN: ["800000%", "8000 euros", "8000 rad"],
        },
    ),
    (
        {"cost": 1966850.0, "measured_in": "dollars"},
        {
            RIGHT: ["$1.97M", "1.97 million", "$1.97 million", "1,966,850 dollars", "1.966.850", "1.97e6 dollars"],
            OTHER_UNIT: ["1.97 m"],
            UNKNOWN: ["1966850 dollars per year"],
            "Type one number": ["1,96,6850", "lots", ""],
        },
    ),
    (
        {"records_as_specified": 4, "measured_in": "records"},
        {RIGHT: ["4", "4 records", "4 record"], WRONG: ["5 records"], UNKNOWN: ["400%", "4 stories"]},
    ),
    (
        {"roof_drift": 0.0144},
        {
            RIGHT: [
                "1.44%",
                "1.44 per cent",
                "1.44% drift",
                "٪۱٫۴۴",
                "1,44 %",
                "0.0144 rad",
                "1.44×10⁻²",
                "1.44 x 10^(−2)",
            ],
            "Not yet. Mind percent": ["1.44"],
            "Too few digits": ["1.4%"],
            OTHER_UNIT: ["0.0144 m"],
        },
    ),
    (
        {"factor": 1.158},
        {
            RIGHT: ["1.158", "1,16", "1.16 times", "1.16x", "×1.16", "a factor of 1.16", "about 1.16", "V/W = 1.16"],
            COMMA: ["1,158"],
            UNKNOWN: ["1.158 rad", "66.3 degrees"],
            OTHER_UNIT: ["1.158 g"],
        },
    ),
    (
        {"least_strength": 0.126, "measured_in": "W"},
        {RIGHT: ["0.126", "0.126 W", "0.126W", "12.6% of W", "12.6% of the weight", "0.126 × W"], UNKNOWN: ["0.126 H"]},
    ),
    (
        {"base_shear": Q(1994, "kN")},
        {
            RIGHT: [
                *("1,994 kN", "1 994 kN", "1.994 MN", "448 kips", "448k", "1994 kilonewtons", "448,300 lb", "203.3 tf"),
                *("base shear = 1994 kN", "1994 kN (448 kip)", "1.994×10³ kN"),
            ],
            COMMA: ["1,994 MN"],
            "A ton can be": ["203.3 tons", "224 tons"],
            "Your unit differs": ["203.3 t", "203.3 metric tons"],
            "Not yet. Check the sign": ["−1994 kN"],
            OTHER_UNIT: ["1994 kN·m", "1994 kN per m"],
        },
    ),
    (
        {"core_area": Q(5.25, "in**2")},
        {
            RIGHT: ["5.25 in²", "5.25 sq in", "5.25 square inches", "33.9 cm2", "5¼ in^2", "5-1/4 in2"],
            OTHER_UNIT: ["5.25 in"],
        },
    ),
    ({"span": Q(12.5, "ft")}, {RIGHT: ["12'-6\"", "12 feet 6 inches", "3810 millimeters", "150 in."]}),
    ({"angle_in_degrees": 41.3}, {RIGHT: ["41.3", "41.3°", "41.3 degrees", "0.721 rad"], WRONG: ["41.3 rad"]}),
    ({"steel": Q(100, "kg")}, {RIGHT: ["220 lb", "0.1 t"], "Your unit differs": ["220 lbf"]}),
]
