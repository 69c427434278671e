using System.Numerics;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.Drives;

/// <summary>
/// A stretch of a shot, with the drives that the device feels in it. Each solver's view of them is made when it is first asked for;
/// two threads may both make one, and make the same.
/// </summary>
/// <param name="rabiRadiansPerSecond">Ω, one a sample; null if the qubit is not driven.</param>
/// <param name="pushPerSecond">u, one a sample; null if the oscillator is not driven.</param>
public sealed class Interval(
    Hamiltonian hamiltonian, long lengthSamples, Complex[]? rabiRadiansPerSecond = null, Complex[]? pushPerSecond = null)
{
    public Hamiltonian Hamiltonian => hamiltonian;

    public long LengthSamples => lengthSamples;

    public double Seconds => lengthSamples * SampleClock.PeriodSeconds;

    public bool DrivesQubit => rabiRadiansPerSecond is not null;

    public bool DrivesOscillator => pushPerSecond is not null;

    /// <summary>What the dispersive kernels can take: no Kerr terms, and one drive at a time. The general solver takes the rest.</summary>
    public bool IsDispersive { get; } = hamiltonian.Levels.IsDispersive && (rabiRadiansPerSecond is null || pushPerSecond is null);

    /// <summary>Null unless the interval is played so often that its effect has been tabulated.</summary>
    internal Propagator? Propagator { get; private init; }

    internal DriveIntegrals Integrals => field ??= new DriveIntegrals(rabiRadiansPerSecond, pushPerSecond);

    public QubitPulse? Qubit => field ??= rabiRadiansPerSecond is null ? null : new QubitPulse(rabiRadiansPerSecond, hamiltonian);

    public OscillatorPush? Push => field ??= pushPerSecond is null ? null : new OscillatorPush(pushPerSecond, hamiltonian);

    /// <summary>The classical frame of an oscillator without Kerr terms at a sample, given the frame at the interval's start.</summary>
    public Complex FrameAt(Complex startFrame, long sample) => (startFrame * DecayAt(sample)) + (Push?.ResponseAt(sample) ?? 0);

    public Complex EndFrame(Complex startFrame) => FrameAt(startFrame, LengthSamples);

    /// <summary>What each qubit branch does to the displaced state between two samples, while the qubit drive is off.</summary>
    public (BranchMap OnG, BranchMap OnE) Branches(Complex startFrame, long from, long to)
    {
        // The inherited frame decays little within a step, so its mean stands for it.
        Complex inherited = startFrame * (DecayAt(from) + DecayAt(to)) / 2;
        double radians = Hamiltonian.CrossKerrRadiansPerSecond / 2 * (to - from) * SampleClock.PeriodSeconds;
        return (Branch(inherited, from, to, radians, excited: false), Branch(inherited, from, to, -radians, excited: true));
    }

    internal Interval With(Propagator propagator) =>
        new(hamiltonian, lengthSamples, rabiRadiansPerSecond, pushPerSecond) { Propagator = propagator };

    /// <summary>Leaves the frame, runs the branch's map backward to the start and forward to the end, and enters the new frame.</summary>
    private BranchMap Branch(Complex inherited, long from, long to, double radians, bool excited)
    {
        (BranchMap before, BranchMap after) = Push is null ? default : (Push.LabMapAt(from, excited), Push.LabMapAt(to, excited));
        return new BranchMap(inherited + (Push?.ResponseAt(from) ?? 0), after.PhaseRadians - before.PhaseRadians)
            .ThenDisplace(-before.Displacement)
            .ThenRotate(radians)
            .ThenDisplace(after.Displacement)
            .ThenDisplace(-inherited - (Push?.ResponseAt(to) ?? 0));
    }

    private double DecayAt(long sample) => Math.Exp(-Hamiltonian.FrameDampingPerSecond * sample * SampleClock.PeriodSeconds / 2);
}
