using System.Numerics;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>
/// exp(i · phase) × D(displacement) × exp(−i · angle · n): all that can happen to the oscillator, in one branch of the qubit,
/// while the qubit drive is off.
/// </summary>
public readonly record struct BranchMap(Complex Displacement, double PhaseRadians = 0, double AngleRadians = 0)
{
    /// <summary>Follows this map by D(step), using D(a) D(b) = exp(i Im(a b*)) D(a + b).</summary>
    public BranchMap ThenDisplace(Complex step) =>
        new(Displacement + step, PhaseRadians + (step * Complex.Conjugate(Displacement)).Imaginary, AngleRadians);

    public BranchMap ThenRotate(double radians) =>
        new(Displacement * Complex.FromPolarCoordinates(1, -radians), PhaseRadians, AngleRadians + radians);

    public BranchMap ThenPhase(double radians) => this with { PhaseRadians = PhaseRadians + radians };
}
