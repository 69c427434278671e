"""Integrates the model of docs/physics.md by brute force on QuTiP's operators, sharing no code with Qcds.Lab.

It writes tests/Qcds.Lab.Testing/data/probabilities-stress.json, whose cases lie far from the paper's device:

    python3 tests/interop/qutip_reference.py > tests/Qcds.Lab.Testing/data/probabilities-stress.json

Times are in nanoseconds.
"""

import json
import sys

import numpy as np
import qutip
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

SAMPLE_NS = 1 / 2.4
PAPER = {
    "cross_kerr_hz": 13800.0,
    "displacement_scale": 24.2,
    "t1_us": 30.0,
    "t2_echo_us": 40.0,
    "oscillator_t1_us": 250.0,
    "optimal_drag": 0.015,
    "ecd_gap_ns": 10.0,
}


def lifted(x):
    return (np.exp(-(x**2) / 2) - np.exp(-2)) / (1 - np.exp(-2))


def centred_times(samples):
    return (np.arange(samples) + 0.5 - samples / 2) * SAMPLE_NS


SIGMAS = centred_times(240) / 25
GAUSSIAN = lifted(SIGMAS)
SLOPE = -SIGMAS * np.exp(-(SIGMAS**2) / 2) / (1 - np.exp(-2))
FLATTOP = lifted(np.maximum(np.abs(centred_times(132)) - 19.25, 0) / 4.125)


def beta_of(layer):
    return layer["beta_magnitude"] * np.exp(1j * layer["beta_phase"])


def pulses(circuit, device, alpha):
    """The protocol as a list of (Rabi rate, oscillator drive), each an array of samples."""
    chi = 2 * np.pi * device["cross_kerr_hz"] * 1e-9
    gap = np.zeros(round(device["ecd_gap_ns"] / SAMPLE_NS))

    def rotation(theta, phi):
        shape = (GAUSSIAN + 1j * device["optimal_drag"] * SLOPE) / (GAUSSIAN.sum() * SAMPLE_NS)
        return theta * np.exp(1j * phi) * shape, 0 * shape

    def push(shape, distance):
        return 0 * shape, distance * shape / (shape.sum() * SAMPLE_NS)

    def layer_pulses(layer, flip):
        r = -1j * beta_of(layer) / (2 * chi * (55 + device["ecd_gap_ns"]))
        out, back, idle = push(FLATTOP, r), push(FLATTOP, -r), (gap, gap)
        return [rotation(layer["theta"], layer["phi"] + flip), out, idle, back, rotation(np.pi, flip), back, idle, out]

    forward = [pulse for layer in circuit["layers"] for pulse in layer_pulses(layer, 0)]
    undone = [pulse for layer in circuit.get("second_half", circuit["layers"]) for pulse in layer_pulses(layer, np.pi)]
    return forward + [push(GAUSSIAN, alpha)] + undone[::-1] + [rotation(**circuit["final_rotation"])]


def integrate(circuit, device, alpha, levels, noisy):
    """Steps the master equation sample by sample, in the frame that follows the damped classical oscillator."""
    a = qutip.tensor(qutip.qeye(2), qutip.destroy(levels)).full()
    z = qutip.tensor(qutip.sigmaz(), qutip.qeye(levels)).full()
    lower = qutip.tensor(qutip.destroy(2), qutip.qeye(levels)).full()
    number, excited, z_a = a.T @ a, lower.T @ lower, z @ a
    half_chi = np.pi * device["cross_kerr_hz"] * 1e-9
    kappa, relaxation = noisy * 1e-3 / device["oscillator_t1_us"], noisy * 1e-3 / device["t1_us"]
    phase_flip = noisy * 0.5e-3 * (1 / device["t2_echo_us"] - 0.5 / device["t1_us"])
    steady = half_chi * z @ number - 0.5j * (kappa * number + relaxation * excited + phase_flip * np.eye(2 * levels))
    signs, roots = np.outer(np.diag(z), np.diag(z)), np.outer(np.diag(a, 1), np.diag(a, 1))

    def change(hamiltonian, state):
        smooth = -1j * hamiltonian @ state
        if not noisy:
            return smooth
        total = smooth + smooth.conj().T + phase_flip * signs * state
        total[:levels, :levels] += relaxation * state[levels:, levels:]
        total[:-1, :-1] += kappa * roots * state[1:, 1:]
        return total

    state, frame = np.zeros((2 * levels, 2 * levels if noisy else 1), complex), 0j
    state[0, 0] = 1
    for rabi, u in (sample for pulse in pulses(circuit, device, alpha) for sample in zip(*pulse)):
        after = frame * np.exp(-kappa * SAMPLE_NS / 2) + u * SAMPLE_NS * np.exp(-kappa * SAMPLE_NS / 4)
        middle, frame = (frame + after) / 2, after
        coupling = half_chi * np.conj(middle) * z_a + np.conj(rabi) / 2 * lower
        shifts = half_chi * abs(middle) ** 2 * z + 25 * device["optimal_drag"] * abs(rabi) ** 2 * excited
        hamiltonian, term = steady + coupling + coupling.conj().T + shifts, state
        for order in range(1, 6):
            term = change(hamiltonian, term) * SAMPLE_NS / order
            state = state + term
        populations = np.diag(state).real if noisy else np.abs(state[:, 0]) ** 2
        assert populations[levels - 1] + populations[-1] < 1e-6, f"{levels} levels are too few"
    return populations[levels:].sum()


def ideal(circuit, alpha):
    """Instantaneous gates in the undisplaced frame. The state has a column for g and one for e."""
    levels = int((abs(alpha) + 10) ** 2)
    a = sparse.diags(np.sqrt(np.arange(1, levels)), 1, format="csr")

    def displace(state, distance):
        return expm_multiply(distance * a.T - np.conj(distance) * a, state)

    def rotate(state, theta, phi):
        axis = np.cos(phi) * qutip.sigmax() + np.sin(phi) * qutip.sigmay()
        return state @ (-0.5j * theta * axis).expm().full().T

    def ecd(state, beta):
        return np.column_stack([displace(state[:, 1], beta / 2), displace(state[:, 0], -beta / 2)])

    state = np.zeros((levels, 2), complex)
    state[0, 0] = 1
    for layer in circuit["layers"]:
        state = ecd(rotate(state, layer["theta"], layer["phi"]), beta_of(layer))
    state = displace(state, alpha)
    for layer in circuit.get("second_half", circuit["layers"])[::-1]:
        state = rotate(ecd(state, beta_of(layer)), -layer["theta"], layer["phi"])
    return np.sum(np.abs(rotate(state, **circuit["final_rotation"])[:, 1]) ** 2)


def random_circuit(seed, depth, beta, second_depth=None):
    random = np.random.default_rng(seed)

    def rotation():
        return {"theta": round(random.uniform(-np.pi, np.pi), 4), "phi": round(random.uniform(0, 2 * np.pi), 4)}

    def layers(count):
        return [
            {**rotation(), "beta_magnitude": beta, "beta_phase": round(random.uniform(0, 2 * np.pi), 4)} for _ in range(count)
        ]

    second_half = {"second_half": layers(second_depth)} if second_depth else {}
    return {"format": "qcds-circuit/1", "layers": layers(depth), **second_half, "final_rotation": rotation()}


def case(name, changes, circuit, alphas, levels):
    device = {**PAPER, **changes}
    points = []
    for alpha in alphas:
        noisy = integrate(circuit, device, alpha, levels, noisy=True)
        values = {"ideal": ideal(circuit, alpha), "pulse": integrate(circuit, device, alpha, levels, noisy=False), "noisy": noisy}
        points.append(
            {"alpha_x": alpha.real, "alpha_p": alpha.imag, **{model: round(value, 6) for model, value in values.items()}}
        )
    return {"name": name, "device": device, "circuit": circuit, "points": points}


if __name__ == "__main__":
    lossy = {"t1_us": 4.0, "t2_echo_us": 8.0, "oscillator_t1_us": 8.0}
    strong = {"cross_kerr_hz": 90000.0, "optimal_drag": -0.04, "ecd_gap_ns": 0.0}
    cases = [
        case(
            "long gap off the grid, own second half", {"ecd_gap_ns": 67.5}, random_circuit(1, 3, 0.45, 4), [0.4 - 1j, -6 + 3j], 22
        ),
        case("full-scale displacement", {}, random_circuit(2, 3, 0.24), [17 + 17j, -24 + 0j], 22),
        case("short lifetimes, no pure dephasing", lossy, random_circuit(3, 4, 0.24), [1 + 1j, 5 - 7j], 16),
        case("strong cross-Kerr, no gap", strong, random_circuit(4, 2, 0.9), [0.3 + 0.2j, 3 - 2j], 30),
        case("random, depth 24", {}, random_circuit(5, 24, 0.24), [2.5 - 4j], 26),
    ]
    json.dump(cases, sys.stdout, indent=1)
    print()
