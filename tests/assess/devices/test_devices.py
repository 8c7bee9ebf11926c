"""Oscillators with devices, against closed forms and against scipy's integrators."""

import numpy as np
import pytest
from scipy.integrate import odeint, quad

from pbpd_lab import AssumptionWarning, InputError, Q, assess, demand
from pbpd_lab.assess import HystereticDamper, Isolator, TunedMassDamper, ViscousDamper

G, T, OMEGA = 9.80665, Q(1, "s"), 2 * np.pi
FULL = demand.el_centro()
RECORD = demand.Record(FULL.acceleration[:300], FULL.dt)
TIME, GROUND = RECORD.time.m, RECORD.acceleration.m_as("m/s**2")
DEVICES = [
    None,
    ViscousDamper(0.2),
    ViscousDamper(0.2, 0.3, Q(5, "cm")),
    ViscousDamper(0.2, stiffness_ratio=1),
    HystereticDamper(0.05),
    HystereticDamper(0.05, 3, 0.05),
    TunedMassDamper(0.05),
    Isolator(Q(3, "s"), 0.05),
    Isolator(Q(3, "s"), 0.05, Q(1, "cm"), 0.03),
]


def solve(rates, size):
    """Integrate rates(ground, *state) from rest."""

    def derivative(state, time):
        return rates(np.interp(time, TIME, GROUND), *state)

    return odeint(derivative, np.zeros(size), TIME, rtol=1e-7, atol=1e-9, hmax=0.005, mxstep=20_000).T


def assert_follows(history, name, expected):
    values = Q(getattr(history, name)).to_base_units().m
    assert np.abs(np.interp(TIME, history.time.m, values) - expected).max() < 0.01 * np.abs(expected).max()


def frame(u, v):
    return OMEGA**2 * u + 0.1 * OMEGA * v


def plastic(force, rate, strength):
    """The rate of an elastoplastic force, with its corner rounded a little for the integrator."""
    return rate * (1 - (force * rate > 0) * min(abs(force / strength), 1.1) ** 200)


def coefficient(xi, exponent, amplitude):
    """C for the same work in a cycle as the linear damper's, by quadrature."""
    shape = 4 * quad(lambda phase: np.cos(phase) ** (1 + exponent), 0, np.pi / 2)[0]
    return 2 * xi * OMEGA * np.pi * (OMEGA * amplitude) ** (1 - exponent) / shape


def test_a_linear_damper_adds_to_the_damping_ratio():
    history = assess.damped_oscillator(FULL, T, ViscousDamper(Q(15, "%")))
    assert history.peak_displacement.m == pytest.approx(demand.response_spectrum(FULL, T, 0.2).displacement.m, rel=1e-3)
    assert history.device_energy[-1].m == pytest.approx(0.75 * history.energy.damping[-1].m)


def test_without_a_device_it_is_the_plain_oscillator():
    options = {"yield_strength": 0.1, "hardening": 0.05}
    ours, plain = assess.damped_oscillator(FULL, T, None, **options), demand.oscillator(FULL, T, **options)
    assert ours.peak_displacement.m == pytest.approx(plain.peak_displacement.m, rel=3e-3)
    assert ours.energy.hysteretic[-1].m == pytest.approx(plain.energy.hysteretic[-1].m, rel=3e-3)
    assert ours.peak_stroke.m == 0


def test_a_nonlinear_damper():
    c = coefficient(0.2, 0.5, 0.05)
    u, _ = solve(lambda a, u, v: [v, -a - frame(u, v) - c * v / (v * v + 1e-10) ** 0.25], 2)
    assert_follows(assess.damped_oscillator(RECORD, T, ViscousDamper(0.2, 0.5, Q(5, "cm"))), "displacement", u)


@pytest.mark.parametrize("amplitude", [0.5, 50])
def test_a_nonlinear_damper_warns_far_from_the_amplitude_that_it_was_sized_for(amplitude):
    with pytest.warns(AssumptionWarning, match=f"add 20% of damping at amplitude = {amplitude / 100} m") as caught:
        stroke = assess.damped_oscillator(RECORD, T, ViscousDamper(0.2, 0.4, Q(amplitude, "cm"))).peak_stroke.m_as("m")
    added = coefficient(0.2, 0.4, amplitude / 100) / coefficient(1, 0.4, stroke)
    assert f"peaks at {stroke:.3g} m, where on a rigid brace it adds {added:.0%}" in str(caught[0].message)


@pytest.mark.parametrize(
    ("dt", "device", "message"),
    [
        (1e4, None, r"^record = .*dt = 10000 s.*limit is 3,000,000\. Check dt"),
        (1e4, HystereticDamper(0.1, 100), "^record = .*dt = 10000 s"),
        (0.02, HystereticDamper(0.1, 1e12), r"leave out its stiffness.*dt = 0\.02 s"),
    ],
)
def test_too_many_steps_are_refused_with_their_cause(dt, device, message):
    with pytest.raises(InputError, match=message):
        assess.damped_oscillator(demand.Record(RECORD.acceleration, Q(dt, "s")), T, device)


@pytest.mark.parametrize("exponent", [1, 0.4])
def test_a_maxwell_damper(exponent):
    c = coefficient(0.2, exponent, 0.05)

    def rates(a, u, v, force):
        return v, -a - frame(u, v) - force, 2 * OMEGA**2 * (v - np.sign(force) * abs(force / c) ** (1 / exponent))

    u, _, force = solve(rates, 3)
    history = assess.damped_oscillator(RECORD, T, ViscousDamper(0.2, exponent, Q(5, "cm"), stiffness_ratio=2))
    assert_follows(history, "displacement", u)
    assert_follows(history, "device_force", force / G)


def test_a_yielding_damper_in_a_yielding_frame():
    def rates(a, u, v, spring, slider):
        force = spring + 0.1 * OMEGA * v + slider + 0.3 * OMEGA**2 * u
        return v, -a - force, plastic(spring, OMEGA**2 * v, 0.1 * G), plastic(slider, 2.7 * OMEGA**2 * v, 0.045 * G)

    u, *_ = solve(rates, 4)
    history = assess.damped_oscillator(RECORD, T, HystereticDamper(0.05, 3, 0.1), yield_strength=0.1)
    assert_follows(history, "displacement", u)


def test_friction_takes_a_fixed_amount_off_each_swing_and_then_sticks():
    step = demand.Record(Q([-0.55] * 500, "g0"), Q(0.01, "s"))
    history = assess.damped_oscillator(step, T, HystereticDamper(0.1), damping=0)
    turns = np.interp([0.5, 1, 1.5, 4.9], history.time.m, history.displacement.m) * OMEGA**2 / G
    assert turns - 0.55 == pytest.approx([0.35, -0.15, -0.05, -0.05], abs=1e-3)


def test_a_tuned_mass():
    own, xi = OMEGA / 1.05, (0.15 / 8.4) ** 0.5

    def rates(a, u, v, x, w):
        pull = own**2 * (x - u) + 2 * xi * own * (w - v)
        return v, -a - frame(u, v) + 0.05 * pull, w, -a - pull

    u, _, x, _ = solve(rates, 4)
    history = assess.damped_oscillator(RECORD, T, TunedMassDamper(0.05))
    assert_follows(history, "displacement", u)
    assert_follows(history, "stroke", x - u)


def test_lead_rubber_bearings():
    own, lead = 2 * np.pi / 3, 1.25 * 0.05 * G

    def rates(a, x, v, base, w, core):
        shear, bearing = frame(x - base, v - w), 1.25 * (own**2 * base + 0.06 * own * w) + core
        return v, -a - shear, w, -a + (shear - bearing) / 0.25, plastic(core, lead / 0.01 * w, lead)

    x, v, base, w, _ = solve(rates, 5)
    history = assess.damped_oscillator(RECORD, T, DEVICES[-1])
    assert_follows(history, "displacement", x - base)
    assert_follows(history, "stroke", base)
    assert_follows(history, "acceleration", -frame(x - base, v - w))


def test_sliding_bearings():
    def rates(a, x, v, base, w):
        shear, bearing = frame(x - base, v - w), 1.25 * ((2 * np.pi / 3) ** 2 * base + 0.05 * G * np.tanh(w / 1e-5))
        return v, -a - shear, w, -a + (shear - bearing) / 0.25

    assert_follows(assess.damped_oscillator(RECORD, T, DEVICES[-2]), "stroke", solve(rates, 4)[2])
    stuck = assess.damped_oscillator(RECORD, T, Isolator(Q(3, "s"), strength=1.5))
    assert stuck.peak_stroke.m < 1e-12
    assert stuck.peak_displacement.m == pytest.approx(demand.response_spectrum(RECORD, T).displacement.m, rel=1e-3)


@pytest.mark.parametrize("device", DEVICES)
def test_energy_balances(device):
    energy = assess.damped_oscillator(RECORD, T, device, yield_strength=0.1, hardening=0.03).energy
    rest = energy.input - energy.kinetic - energy.damping - energy.strain - energy.hysteretic
    assert np.abs(rest.m).max() < 1e-3 * energy.input.m.max()


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: ViscousDamper(20), "damping"),
        (lambda: ViscousDamper(None), "damping"),
        (lambda: ViscousDamper(0.2, 0.5), "amplitude"),
        (lambda: ViscousDamper(0.2, 2), "exponent"),
        (lambda: HystereticDamper(Q(100, "kN")), "strength"),
        (lambda: HystereticDamper(0.1, hardening=0.02), "hardening"),
        (lambda: TunedMassDamper(3), "mass_ratio"),
        (lambda: Isolator(2.5), "period"),
        (lambda: Isolator(Q(2.5, "s"), 0.05, 0.01), "yield_displacement"),
        (lambda: assess.damped_oscillator(RECORD, T, "viscous"), "device"),
        (lambda: assess.damped_oscillator(RECORD, T, HystereticDamper(0.1, 1e12)), "period"),
    ],
)
def test_bad_input(call, name):
    with pytest.raises(InputError, match=f"{name} = "):
        call()
