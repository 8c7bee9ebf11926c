"""Goel and Chao's method, with one function for each equation. Read the files in this order:

1. `forces`: how the base shear is distributed over the floors.
2. `energy`: the energy factor, and the balance of work and energy that gives the base shear.
3. `yielding_members`: the strength of the column bases and of the beams.
4. `column_trees`: the forces in the columns, which must stay elastic.

The reduction factor R_μ is in `demand/reduction.py`, and `design/procedure.py` takes these steps in order.

The numbers of equations and sections are those of Goel and Chao, *Performance-Based Plastic Design:
Earthquake-Resistant Steel Structures*, in the Persian translation by Salehin and Omranian.

Arguments are plain numbers in SI units, and are not checked. An array has one value for each floor, from the bottom up.
Each function also accepts the terms of `calculation.py`, which record the formula as they compute it. That is how a
calculation sheet shows these same formulas. To follow the method, read `Value` as a number and `ByFloor` as an array.
"""
