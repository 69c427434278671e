using System.Numerics;
using System.Runtime.Intrinsics;
using Qcds.Lab.Core;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.Fock;

/// <summary>The qubit and the oscillator in the displaced frame, with a cutoff that follows the population from step to step.</summary>
/// <param name="emptyPopulation">A level that holds less than this counts as empty.</param>
/// <param name="resolution">For the intervals that go to the general solver.</param>
internal abstract class JointState(float emptyPopulation, Resolution resolution)
{
    public const int MaxLevels = 512;

    protected const int LeastLevels = 8;

    /// <summary>Empty levels kept above the highest occupied one, for the next step to spread into.</summary>
    protected const int Headroom = 3;

    private readonly BranchOperator _branches = new();
    private readonly PulseOperator _pulse = new();
    private readonly QubitPhase _detuning = new();
    private readonly AlignedBuffer<Level> _scratch = new(MaxLevels + 1);
    private GeneralOperator? _general;

    /// <summary>The displacement of the frame. Within an interval of the dispersive kernels, it is that of the interval's start.</summary>
    public Complex Frame { get; protected set; }

    public int Levels { get; protected set; }

    protected LaneDetunings Detunings { get; set; }

    protected Span<Level> Scratch => _scratch.Span;

    public static BadInputException TooManyLevels() => new(
        "oscillator cutoff",
        $"the state spreads over more than the limit of {MaxLevels} levels around the classical drive, so it cannot be simulated. " +
        "Use smaller conditional displacements, shorter waits while the oscillator is displaced, or a longer wait between shots.");

    /// <summary>Evolves between two samples of an interval. Intervals come in order, each in one or more consecutive pieces.</summary>
    public void Evolve(Interval interval, long from, long to)
    {
        if (to == from)
        {
            return;
        }

        if (interval.Propagator is { } table && to - from == interval.LengthSamples && table.Holds(Frame, Levels))
        {
            EvolveByTable(table, interval.Seconds);
            return;
        }

        if (!interval.IsDispersive)
        {
            EvolveGenerally(interval, from, to);
            return;
        }

        if (interval.DrivesQubit)
        {
            EvolveThroughPulse(interval, Frame, (int)from, (int)to);
        }
        else
        {
            double seconds = (to - from) * SampleClock.PeriodSeconds;
            (Vector512<float> sin, Vector512<float> cos) = Vector512.SinCos(Detunings.RadiansPerSecond * (float)seconds);
            Vector512<float> survival = Vector512.Create((float)Math.Exp(-interval.Hamiltonian.ExcitedDecayPerSecond * seconds / 2));
            (BranchMap onG, BranchMap onE) = interval.Branches(Frame, from, to);
            ApplyBranches(onG, onE, new ComplexLanes(cos, sin) * survival);
        }

        if (to == interval.LengthSamples)
        {
            Frame = interval.EndFrame(Frame);
        }
    }

    public void ApplyGate(QubitMatrix gate) => Apply(_pulse.Set(gate));

    public void ApplyBranches(BranchMap onG, BranchMap onE) => ApplyBranches(onG, onE, ComplexLanes.All(1));

    /// <summary>Holds the same state in the undisplaced basis.</summary>
    public void LeaveFrame()
    {
        ApplyBranches(new BranchMap(Frame), new BranchMap(Frame));
        Frame = 0;
    }

    protected abstract void Apply(LevelOperator step);

    protected abstract bool HoldsMoreThan(float population, int level);

    /// <summary>Zeroes the levels from this one up to the cutoff.</summary>
    protected abstract void ClearFrom(int level);

    /// <summary>The table knows no detuning. That turns the qubit by milliradians in an interval, so half goes on each side.</summary>
    private void EvolveByTable(Propagator table, double seconds)
    {
        _detuning.OnE = LaneMath.Phasor(Detunings.RadiansPerSecond * (float)(seconds / 2));
        Apply(_detuning);
        Levels += table.Spread;
        Apply(table);
        FitCutoff();
        Apply(_detuning);
        Frame += table.EndFrame - table.StartFrame;
    }

    private void EvolveGenerally(Interval interval, double from, double to)
    {
        _general ??= new GeneralOperator(resolution);
        Complex frame = Frame;
        while (from < to)
        {
            from = _general.Set(interval, from, to, ref frame, Detunings, Levels);
            Apply(_general);
            FitCutoff();
        }

        Frame = frame;
    }

    private void EvolveThroughPulse(Interval interval, Complex frame, int from, int to)
    {
        Complex meanFrame = (interval.FrameAt(frame, from) + interval.FrameAt(frame, to)) / 2;
        while (from < to)
        {
            double perSample = PulseOperator.ExponentPerSample(
                interval.Hamiltonian.CrossKerrRadiansPerSecond, meanFrame.Magnitude, Detunings.Largest, Levels);
            int end = from + (int)Math.Clamp(LevelOperator.LargestExponent / perSample, 1, to - from);
            Apply(_pulse.Set(interval, from, end, meanFrame, Detunings, Levels));
            FitCutoff();
            from = end;
        }
    }

    private void ApplyBranches(BranchMap onG, BranchMap onE, ComplexLanes factorOnE)
    {
        double distance = Math.Max(onG.Displacement.Magnitude, onE.Displacement.Magnitude);
        (Complex wholeOnG, Complex wholeOnE) = (onG.Displacement, onE.Displacement);
        for (double left = 1; left > 0;)
        {
            // Displacements along one line add without a phase, so only the first share carries the rotation and the phase.
            double share = Math.Min(left, LevelOperator.LargestExponent / BranchOperator.Exponent(distance, Levels));
            Apply(
                _branches.Set(
                    onG with { Displacement = wholeOnG * share }, onE with { Displacement = wholeOnE * share }, factorOnE, Levels));
            FitCutoff();
            (left, onG, onE, factorOnE) = (left - share, default, default, ComplexLanes.All(1));
        }
    }

    protected void FitCutoff()
    {
        int occupied = Levels;
        while (occupied > LeastLevels - Headroom && !HoldsMoreThan(emptyPopulation, occupied - 1))
        {
            occupied--;
        }

        int needed = occupied + Headroom;
        if (needed > MaxLevels)
        {
            throw TooManyLevels();
        }

        if (needed < Levels)
        {
            ClearFrom(needed);
        }

        Levels = needed;
    }

    private sealed class QubitPhase : LevelOperator
    {
        public ComplexLanes OnE { get; set; }

        public override void Apply(Span<Level> state, Span<Level> scratch)
        {
            foreach (ref Level level in state)
            {
                level.E *= OnE;
            }
        }
    }
}
