using System.Runtime.CompilerServices;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>
/// The accuracy of circuits of one layout under a <see cref="PulseModel"/>, and its gradient by one adjoint sweep. An evaluation
/// allocates nothing and gives the same bits whatever the number of threads. For one caller at a time.
/// </summary>
public sealed class DispersiveGradient : IEvaluator
{
    /// <summary>Blocks are summed in fixed shares of two or more, so the order of the sums does not depend on the threads.</summary>
    private const int MostShares = 32;

    private readonly TruncatedModel _model;
    private readonly Schedule _schedule;
    private readonly DispersiveSweep _probe;
    private readonly DispersiveSweep[] _sweeps;
    private readonly Share[] _shares;
    private readonly AlignedBuffer<StepDerivatives> _derivatives;
    private readonly WorkerTeam _team;
    private readonly CancellationToken _cancellation;
    private bool _wantsGradient;
    private double[]? _excited;

    /// <param name="threads">0 for one a core.</param>
    /// <param name="cancellation">Makes an evaluation throw, within one block of points.</param>
    public DispersiveGradient(PulseModel model, GateLayout layout, int levels, int threads = 0, CancellationToken cancellation = default)
    {
        (_model, _cancellation) = (model.Dispersive.At(levels, cancellation), cancellation);
        _schedule = new Schedule(layout, model.Dispersive.Devices[0], model.AlphaDecayPerSecond);
        int laterSteps = _schedule.Steps.Length - _schedule.SensingStep;
        _probe = new DispersiveSweep(_schedule.SensingStep, levels);
        _derivatives = new AlignedBuffer<StepDerivatives>(_schedule.Steps.Length);
        _shares = [.. Enumerable.Range(0, Math.Min(MostShares, (_model.Blocks.Length + 1) / 2)).Select(_ => new Share(laterSteps, levels))];
        int members = Math.Min(_shares.Length, threads > 0 ? threads : Environment.ProcessorCount);
        _sweeps = [.. Enumerable.Range(0, members).Select(_ => new DispersiveSweep(laterSteps, levels))];
        _team = new WorkerTeam(_shares.Length, members, RunShare);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Evaluation Evaluate(ReadOnlySpan<double> gates, Span<double> gradient, double photonPenalty = 0, double[]? excited = null)
    {
        (_wantsGradient, _excited) = (!gradient.IsEmpty, excited);
        _schedule.Set(gates);
        ReadOnlySpan<ScheduleStep> earlierSteps = _schedule.Steps[.._schedule.SensingStep];
        _probe.Start[0].G = ComplexLanes.All(1);
        _probe.Forward(_model, _model.Probe, earlierSteps, _schedule.LargestBeta);
        _team.Run();

        double photons = BlockScore.PhotonsWithPenalty(_probe.End, _probe.Adjoint, photonPenalty);
        (double accuracy, double leakage) = (0, 0);
        foreach (Share share in _shares)
        {
            (accuracy, leakage) = (accuracy + share.Accuracy, leakage + share.Leakage);
        }

        if (_wantsGradient)
        {
            Span<StepDerivatives> derivatives = _derivatives.Span;
            derivatives.Clear();
            foreach (Share share in _shares)
            {
                Add(share.Adjoint.Span, _probe.Adjoint);
                Add(share.Derivatives.Span, derivatives[_schedule.SensingStep..]);
            }

            _probe.Backward(_model, _model.Probe, earlierSteps, derivatives);
            _schedule.Gather(gates, derivatives, gradient);
            foreach (ref double half in gradient)
            {
                half *= 2;
            }
        }

        return new Evaluation(accuracy, photons, leakage);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunShare(int index, int member)
    {
        (Share share, DispersiveSweep sweep) = (_shares[index], _sweeps[member]);
        ReadOnlySpan<ScheduleStep> steps = _schedule.Steps[_schedule.SensingStep..];
        (share.Accuracy, share.Leakage) = (0, 0);
        share.Adjoint.Span.Clear();
        share.Derivatives.Span.Clear();
        for (int number = index; number < _model.Blocks.Length; number += _shares.Length)
        {
            _cancellation.ThrowIfCancellationRequested();
            PointBlock block = _model.Blocks[number];
            sweep.Start.Clear();
            block.AddSensed(_probe.End, sweep.Start, adjoint: false);
            sweep.Forward(_model, block, steps, _schedule.LargestBeta);
            (double accuracy, double lost) = block.Score.Measure(sweep.End, sweep.Adjoint, _excited);
            (share.Accuracy, share.Leakage) = (share.Accuracy + accuracy, share.Leakage + lost);
            if (_wantsGradient)
            {
                block.AddSensed(sweep.Backward(_model, block, steps, share.Derivatives.Span), share.Adjoint.Span, adjoint: true);
            }
        }
    }

    private sealed class Share(int steps, int levels)
    {
        public AlignedBuffer<StepDerivatives> Derivatives { get; } = new(steps);

        /// <summary>The adjoint states of the share's blocks, taken back to before sensing and summed.</summary>
        public AlignedBuffer<Level> Adjoint { get; } = new(levels);

        public double Accuracy { get; set; }

        public double Leakage { get; set; }
    }
}
