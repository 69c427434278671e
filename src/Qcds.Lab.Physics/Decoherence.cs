using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Physics;

/// <summary>The rates of the jumps, and the size of the slow noise on the qubit's frequency.</summary>
/// <param name="RelaxationPerSecond">1/T1, of which the thermal population's share goes up and the rest down.</param>
/// <param name="SlowDetuningRadiansPerSecond">The standard deviation of a detuning that is constant over a shot.</param>
public sealed record Decoherence(
    double RelaxationPerSecond,
    double PhaseFlipPerSecond,
    double PhotonLossPerSecond,
    double SlowDetuningRadiansPerSecond,
    double ThermalPopulation)
{
    /// <summary>1/T2 of an echo.</summary>
    public double CoherenceDecayPerSecond => (RelaxationPerSecond / 2) + (2 * PhaseFlipPerSecond);

    public static Decoherence Of(DeviceModel device)
    {
        const double PerMicrosecond = 1e6;

        // Fitted lifetimes may cross their physical bounds by their errors; a rate still cannot be negative.
        double pureDephasing = Math.Max(0, (1 / device.T2EchoUs) - (0.5 / device.T1Us));

        // Solves exp(−t/T2E − σ²t²/2) = 1/e at t = T2R.
        double slowDetuning = Math.Sqrt(2 * Math.Max(0, 1 - (device.T2RamseyUs / device.T2EchoUs))) / device.T2RamseyUs;
        return new Decoherence(
            PerMicrosecond / device.T1Us,
            PerMicrosecond * pureDephasing / 2,
            PerMicrosecond / device.OscillatorT1Us,
            PerMicrosecond * slowDetuning,
            device.QubitThermalPopulation);
    }

    /// <summary>The rate at which the qubit leaves one of its states.</summary>
    internal double FlipPerSecond(bool fromExcited) => RelaxationPerSecond * (fromExcited ? 1 - ThermalPopulation : ThermalPopulation);

    /// <summary>Draws a qubit from equilibrium.</summary>
    internal bool DrawsExcited(SeededRandom random) => ThermalPopulation > 0 && random.NextDouble() < ThermalPopulation;
}
