using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Pulses.Reset;

namespace Qcds.Lab.Calibration.Reset;

/// <summary>A look at the state that a shot begins in. A swap moves a photon into the qubit, where the readout finds it.</summary>
/// <param name="Swaps">1 to look for photons, and 0 to read the qubit as it is.</param>
/// <param name="Photons">Of a displacement that comes first, to show how the swap answers to a photon.</param>
/// <param name="PiPulses">1 if a π pulse comes first, to show how the swap and the readout answer to an excited qubit.</param>
internal readonly record struct ResetProbe(int Swaps, double Photons = 0, int PiPulses = 0)
{
    /// <summary>Moves one photon or two in 93% of shots.</summary>
    private const double SwapRadians = 1.3;

    /// <summary>The root mean square of the example's displacements, about.</summary>
    private const double LoadAlpha = 6;

    public static ResetProbe Qubit { get; } = new(0);

    public static ResetProbe Oscillator { get; } = new(1);

    public static PulseSequence Swap(DeviceParameters belief, PulseSettings settings) =>
        ResetCompiler.For(belief, settings).Swap(SwapRadians);

    public static PulseProgram Compile(IEnumerable<ResetProbe> probes, DeviceParameters belief, PulseSettings settings)
    {
        PulseSequence swap = Swap(belief, settings);
        PulseSequence Sequence(ResetProbe probe) => new PulseSequence()
            .Repeat(probe.Photons > 0 ? 1 : 0, new GateSet(belief).Displacement(Math.Sqrt(probe.Photons), "pulses.reset"))
            .Repeat(probe.PiPulses, belief.Rotation(Math.PI))
            .Wait(QubitSequences.GuardSamples)
            .Append(probe.Swaps == 1 ? swap : new());
        return SequenceCompiler.Compile([.. probes.Select(Sequence)], belief, settings);
    }

    /// <summary>
    /// Each readout is followed by a load like a protocol's and by a protocol's reset, so each probe finds what the shot before has left.
    /// The load is a displacement beside a qubit that is e half the time, held until g and e have spread it by one photon.
    /// </summary>
    public static PulseProgram CompileLoaded(IEnumerable<ResetProbe> probes, DeviceParameters belief, PulseSettings settings)
    {
        const double LongestUs = 10;
        GateSet gates = new(belief);
        double alpha = Math.Min(LoadAlpha, 0.9 * gates.ReachableAlpha);
        PulseSequence load = new PulseSequence()
            .Play(belief.Rotation(Math.PI / 2))
            .Play(gates.Displacement(alpha, "pulses.reset"))
            .WaitUs(Math.Min(2e6 / (alpha * belief.Model.CrossKerrRadiansPerSecond), LongestUs));
        PulseProgram loaded = ResetCompiler.For(belief, settings).AfterReadout(Compile(probes, belief, settings), load);
        return ActiveReset.Apply(loaded, belief, settings, ResetAim.ForProtocols);
    }
}
