using System.Numerics;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.Drives;

/// <summary>
/// A stretch of a shot that is solved in one piece. Without a qubit pulse that is exact at any length. With one, the frame must
/// stand still, so an interval that has both drives is only a few samples long.
/// </summary>
internal sealed record Interval(Hamiltonian Hamiltonian, long LengthSamples, QubitPulse? Qubit = null, OscillatorPush? Push = null)
{
    public double Seconds => LengthSamples * SampleClock.PeriodSeconds;

    /// <summary>The classical frame at a sample, given the frame at the interval's start.</summary>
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
