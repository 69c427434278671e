using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.General;

/// <summary>The slices of a protocol. Those of the probe come before any sensing, and so are solved once for all points.</summary>
internal sealed record ProtocolGrid(Slice[] Probe, Slice[] Sensed)
{
    public int ProbeSubsteps { get; } = Probe.Sum(slice => slice.Substeps);

    public int Substeps { get; } = Probe.Concat(Sensed).Sum(slice => slice.Substeps);
}

/// <summary>
/// The accuracy that any drives give on one device, and its gradient by the drives of every substep. An evaluation allocates nothing
/// and gives the same bits whatever the number of threads. For one caller at a time.
/// </summary>
internal sealed class DriveGradient
{
    /// <summary>Blocks are summed in fixed shares, so the order of the sums does not depend on the threads.</summary>
    private const int MostShares = 32;

    private readonly Hamiltonian _hamiltonian;
    private readonly Vector512<float> _detuningRadiansPerNs;
    private readonly ProtocolGrid _grid;
    private readonly Block[] _blocks;
    private readonly Timeline _probeTimeline = new();
    private readonly Timeline _sensedTimeline = new();
    private readonly GeneralSweep _probe;
    private readonly GeneralSweep[] _sweeps;
    private readonly Share[] _shares;
    private readonly Matrix4x4[] _turns;
    private readonly SubstepGradient[] _gradients;
    private readonly WorkerTeam _team;
    private readonly CancellationToken _cancellation;
    private ClassicalState _afterProbe;
    private bool _wantsGradient;
    private double[]? _excited;

    /// <param name="detuningRadiansPerSecond">δ in a further term (δ/2) σz.</param>
    /// <param name="threads">0 for one a core.</param>
    /// <param name="cancellation">Makes an evaluation throw, within one block of points.</param>
    public DriveGradient(
        Hamiltonian hamiltonian,
        double detuningRadiansPerSecond,
        ProtocolGrid grid,
        IEnumerable<WeightedPoint> points,
        int levels,
        float seriesTolerance,
        int threads = 0,
        CancellationToken cancellation = default)
    {
        (_hamiltonian, _grid, _cancellation) = (hamiltonian, grid, cancellation);
        _detuningRadiansPerNs = Vector512.Create((float)(detuningRadiansPerSecond * 1e-9));
        _blocks = [.. WeightedPoint.InBlocks(points).Select(block => new Block(block))];
        SetTimelines(new DriveArea[grid.Substeps]);
        (_turns, _gradients) = (new Matrix4x4[grid.Substeps], new SubstepGradient[grid.Substeps]);
        _probe = new GeneralSweep(_probeTimeline, levels, seriesTolerance);
        _shares = [.. _blocks.Take(MostShares).Select(_ => new Share(grid.Substeps - grid.ProbeSubsteps, levels))];
        int members = Math.Clamp(threads > 0 ? threads : Environment.ProcessorCount, 1, Math.Max(_shares.Length, 1));
        _sweeps = [.. Enumerable.Range(0, members).Select(_ => new GeneralSweep(_sensedTimeline, levels, seriesTolerance))];
        _team = new WorkerTeam(_shares.Length, members, RunShare);
    }

    /// <param name="areas">One for each substep of the grid.</param>
    /// <param name="gradient">
    /// Receives the gradient of accuracy − penalty × photon number; empty to skip it. That by the qubit's drive is given only where
    /// <see cref="DriveArea.RabiSquared"/> is above zero, however little.
    /// </param>
    /// <param name="excited">Receives Pe for each point, if given.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Evaluation Evaluate(ReadOnlySpan<DriveArea> areas, Span<DriveArea> gradient, double photonPenalty = 0, double[]? excited = null)
    {
        (_wantsGradient, _excited) = (!gradient.IsEmpty, excited);
        SetTimelines(areas);
        if (_wantsGradient)
        {
            FillTurns(_probeTimeline.Substeps, _turns);
            FillTurns(_sensedTimeline.Substeps, _turns.AsSpan(_grid.ProbeSubsteps));
        }

        _probe.Start[0].G = ComplexLanes.All(1);
        _afterProbe = ClassicalState.At(default);
        double probeLeakage = _probe.Forward(ref _afterProbe, default, _detuningRadiansPerNs).ToScalar();
        _team.Run();

        double photons = BlockScore.PhotonsWithPenalty(_probe.End, _probe.Adjoint, photonPenalty);
        (double accuracy, double leakage, double weight) = (0, 0, 0);
        foreach (Share share in _shares)
        {
            (accuracy, leakage, weight) = (accuracy + share.Accuracy, leakage + share.Leakage, weight + share.Weight);
        }

        if (_wantsGradient)
        {
            BackThroughProbe();
            Gather(areas, gradient);
        }

        return new Evaluation(accuracy, photons, Math.Max(leakage, probeLeakage * weight));
    }

    private static void FillTurns(ReadOnlySpan<Substep> substeps, Span<Matrix4x4> turns)
    {
        for (int step = 0; step < substeps.Length; step++)
        {
            ref readonly Substep substep = ref substeps[step];
            if (substep.Turns)
            {
                turns[step] = Matrix4x4.CreateFromQuaternion(new Quaternion(-substep.BIm, substep.BRe, -substep.AIm, substep.ARe));
            }
        }
    }

    private void SetTimelines(ReadOnlySpan<DriveArea> areas)
    {
        _probeTimeline.Set(_hamiltonian, _grid.Probe, areas[.._grid.ProbeSubsteps]);
        _sensedTimeline.Set(_hamiltonian, _grid.Sensed, areas[_grid.ProbeSubsteps..]);
    }

    /// <summary>Every lane of the probe is the same state, so the blocks' adjoints can be added up lane by lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackThroughProbe()
    {
        ClassicalGradient classical = default;
        Array.Clear(_gradients);
        Span<SubstepGradient> sensed = _gradients.AsSpan(_grid.ProbeSubsteps);
        foreach (Share share in _shares)
        {
            Add(share.Adjoint.Span, _probe.Adjoint);
            classical.ByFrame = classical.ByFrame.Plus(share.Classical.ByFrame);
            classical.ByRotation += share.Classical.ByRotation;
            for (int step = 0; step < sensed.Length; step++)
            {
                sensed[step].Torque += share.Gradients[step].Torque;
                sensed[step].ByPush += share.Gradients[step].ByPush;
            }
        }

        _probe.Backward(_turns, ref classical, default, _gradients);
    }

    /// <summary>
    /// A change δv of a turn's vector adds the turn J δv after it, where J = 1 + (1 − cos v)/v² [v×] + (v − sin v)/v³ [v×]². So the
    /// gradient by v is the transpose of J applied to the torque.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<DriveArea> areas, Span<DriveArea> gradient)
    {
        for (int step = 0; step < areas.Length; step++)
        {
            (double x, double y, double z) = _probeTimeline.Axis(areas[step]);
            (Vector3 axis, Vector3 torque, Vector2 byPush) =
                (new((float)x, (float)y, (float)z), _gradients[step].Torque, _gradients[step].ByPush);
            (Vector3 cross, float square) = (Vector3.Cross(axis, torque), axis.LengthSquared());
            Vector3 byAxis = torque - (cross * (0.5f - (square / 24))) + (Vector3.Cross(axis, cross) * ((1f / 6) - (square / 120)));
            gradient[step] = new DriveArea(
                new Complex(byAxis.X, byAxis.Y), -_hamiltonian.DriveShiftSeconds * byAxis.Z, new Complex(byPush.X, byPush.Y));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunShare(int index, int member)
    {
        (Share share, GeneralSweep sweep) = (_shares[index], _sweeps[member]);
        (share.Accuracy, share.Leakage, share.Weight, share.Classical) = (0, 0, 0, default);
        share.Adjoint.Span.Clear();
        Array.Clear(share.Gradients);
        for (int number = index; number < _blocks.Length; number += _shares.Length)
        {
            _cancellation.ThrowIfCancellationRequested();
            Block block = _blocks[number];
            ClassicalState classical = _afterProbe;
            _probe.End.CopyTo(sweep.Start);
            Vector512<float> atTop = sweep.Forward(ref classical, block.Alpha, _detuningRadiansPerNs);
            share.Accuracy += block.Score.Measure(sweep.End, sweep.Adjoint, _excited).Accuracy;
            share.Leakage += Vector512.Dot(atTop, block.Score.Weight);
            share.Weight += Vector512.Sum(block.Score.Weight);
            if (_wantsGradient)
            {
                ClassicalGradient byStart = default;
                Add(sweep.Backward(_turns.AsSpan(_grid.ProbeSubsteps), ref byStart, block.Alpha, share.Gradients), share.Adjoint.Span);
                share.Classical.ByFrame = share.Classical.ByFrame.Plus(byStart.ByFrame);
                share.Classical.ByRotation += byStart.ByRotation;
            }
        }
    }

    private sealed class Block(WeightedPoint[] points)
    {
        public readonly ComplexLanes Alpha = LaneMath.Gather(lane => points[lane].Alpha);
        public readonly BlockScore Score = new(points);
    }

    private sealed class Share(int substeps, int levels)
    {
        public readonly SubstepGradient[] Gradients = new SubstepGradient[substeps];
        public readonly AlignedBuffer<Level> Adjoint = new(levels + 1);
        public ClassicalGradient Classical;
        public double Accuracy, Leakage, Weight;
    }
}
