using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.General;

/// <summary>The general solver's propagator through part of an interval, for any model and with both drives playing at once.</summary>
internal sealed class GeneralOperator(Resolution resolution) : LevelOperator
{
    /// <summary>Bounds the workspace; a longer stretch is taken in parts.</summary>
    private const int MostSlices = 16;

    private readonly Timeline _timeline = new();
    private readonly KickOperator _operator = new(JointState.MaxLevels);
    private readonly AlignedBuffer<Kick> _kicks = new((2 * MostSlices) + 1);
    private readonly DriveArea[] _areas = new DriveArea[2 * MostSlices * Timeline.MostSubstepsPerKick];
    private Level _phase;
    private Complex _rotation;

    /// <summary>Prepares as much of the time between two samples as the cutoff's headroom allows.</summary>
    /// <param name="frame">Moves on to the time reached.</param>
    /// <returns>The time reached, in samples.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Set(Interval interval, double from, double to, ref Complex frame, in LaneDetunings detunings, int levels)
    {
        (Hamiltonian hamiltonian, DriveIntegrals drives) = (interval.Hamiltonian, interval.Integrals);
        double farthest = (frame - drives.UpTo(from).Push).Magnitude + drives.Scales.FarthestPush;
        double longestSeconds = LargestExponent / Resolution.KickRate(hamiltonian, farthest, levels);
        double seconds = Math.Min((to - from) * SampleClock.PeriodSeconds, MostSlices * longestSeconds);
        (Slice slice, int needed) = resolution.Divide(seconds, hamiltonian, drives.Scales, farthest, detunings.Largest, levels);
        double sliceSeconds = seconds / needed;
        int count = (int)Math.Clamp(longestSeconds / sliceSeconds, 1, Math.Min(needed, MostSlices));
        double reached = from + (count * sliceSeconds * SampleClock.RateHz);
        reached = reached > to - 1e-6 ? to : reached;

        Span<Slice> slices = stackalloc Slice[count];
        slices.Fill(slice);
        Span<DriveArea> areas = _areas.AsSpan(0, count * slice.Substeps);
        drives.Divide(from, reached, areas);
        _timeline.Set(hamiltonian, slices, areas);
        ClassicalState end = ClassicalState.At(ComplexLanes.All(frame));
        FrameIntegrator.Run(_timeline, ref end, default, detunings.RadiansPerSecond * 1e-9f, _kicks.Span);

        // The state goes back to a frame that does not rotate, with its phase applied, as the other operators expect it.
        _rotation = new Complex(end.Rotation.Re.ToScalar(), -end.Rotation.Im.ToScalar());
        _rotation /= _rotation.Magnitude;
        frame = new Complex(end.Frame.Re.ToScalar(), end.Frame.Im.ToScalar()) * _rotation;
        (_phase.G, _phase.E) = (ComplexLanes.All(1), LaneMath.Phasor(end.QubitPhase));
        return reached;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<Level> state, Span<Level> scratch)
    {
        Expansion terms = new(_timeline.Hamiltonian.Levels);
        ReadOnlySpan<KickTime> times = _timeline.Kicks;
        ReadOnlySpan<Kick> kicks = _kicks.Span;
        for (int index = 0; index < times.Length; index++)
        {
            _operator.Apply(state, state, kicks[index], times[index], terms, resolution.SeriesTolerance);
        }

        Twist(state, state, _phase, _rotation, _rotation);
    }
}
