using System.Numerics;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Gradients;
using TorchSharp;
using static TorchSharp.torch;

namespace Qcds.Lab.Torch;

/// <summary>Plays the protocol on <see cref="DenseGates"/> and leaves the gradient to autograd.</summary>
internal sealed class AutogradEvaluator : IEvaluator
{
    private readonly PulseModel _model;
    private readonly Schedule _schedule;
    private readonly int _levels;
    private readonly Device _device;
    private readonly WeightedPoint[] _points;
    private readonly DenseGates _beforeSensing;
    private readonly DenseGates _afterSensing;
    private readonly Tensor _weights;

    public AutogradEvaluator(PulseModel model, GateLayout layout, int levels, Device device)
    {
        (_model, _levels, _device) = (model, levels, device);
        _schedule = new Schedule(layout, model.Dispersive.Devices[0], model.AlphaDecayPerSecond);
        _points = [.. model.Blocks.SelectMany(block => block)];
        _beforeSensing = new DenseGates(model, new Complex[PulseModel.Lanes], levels, device);
        _afterSensing = new DenseGates(model, [.. _points.Select(point => point.Alpha)], levels, device);
        _weights =
            tensor(
                [.. _points.SelectMany(point => (float[])[(float)point.WeightOfG, (float)point.WeightOfE])], device: device).reshape(-1, 2);
    }

    /// <summary>Looked at before each layer. Autograd's way back cannot be stopped.</summary>
    public CancellationToken Cancellation { get; init; }

    public Evaluation Evaluate(ReadOnlySpan<double> gates, Span<double> gradient, double photonPenalty = 0, double[]? excited = null)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor numbers = tensor(gates.ToArray(), device: _device, requires_grad: !gradient.IsEmpty);
        Tensor[] values = numbers.to(ScalarType.Float32).unbind(0);
        Tensor probe = Play(_beforeSensing, _schedule.Steps[.._schedule.SensingStep], values, Vacuum());
        Tensor inProbe = Populations(probe).sum(1).mean([0]);
        Tensor sensed = _afterSensing.Sense(probe.repeat(_model.Blocks.Count, 1, 1));
        Tensor atEnd = Populations(Play(_afterSensing, _schedule.Steps[_schedule.SensingStep..], values, sensed));
        Tensor outcomes = atEnd.sum(2);
        (Tensor accuracy, Tensor photons) = ((outcomes * _weights).sum(), inProbe.dot(_beforeSensing.Photons));
        if (!gradient.IsEmpty)
        {
            (accuracy - photons.Times(photonPenalty)).backward();
            numbers.grad!.cpu().data<double>().ToArray().CopyTo(gradient);
        }

        if (excited is not null)
        {
            float[] byLane = outcomes.detach().select(1, 1).contiguous().cpu().data<float>().ToArray();
            foreach ((WeightedPoint point, float pe) in _points.Zip(byLane).Where(each => each.First.Index >= 0))
            {
                excited[point.Index] = pe;
            }
        }

        // This cutoff reflects rather than absorbs, so what reaches the top level stands for the leakage.
        Tensor atTop = inProbe[_levels - 1].Plus(atEnd.select(2, _levels - 1).sum(1).dot(_weights.sum(1)));
        GC.KeepAlive(this);
        return new Evaluation(accuracy.item<float>(), photons.item<float>(), atTop.item<float>());
    }

    private static Tensor Populations(Tensor state)
    {
        Tensor parts = view_as_real(state);
        return (parts * parts).sum(-1);
    }

    private static Tensor Beta(Tensor[] values, int layer) =>
        values[layer + GateLayout.BetaMagnitude] * DenseGates.Phasor(values[layer + GateLayout.BetaPhase]);

    private Tensor Vacuum()
    {
        Tensor vacuum = zeros(PulseModel.Lanes, 2, _levels, device: _device);
        vacuum.select(2, 0).select(1, 0).copy_(ones(1, device: _device));
        return vacuum.to(ScalarType.ComplexFloat32);
    }

    private Tensor Play(DenseGates gates, ReadOnlySpan<ScheduleStep> steps, Tensor[] values, Tensor state)
    {
        Tensor[] echo = gates.Reduced(tensor(MathF.PI, device: _device));
        foreach (ScheduleStep step in steps)
        {
            Cancellation.ThrowIfCancellationRequested();
            Tensor axis = tensor((float)step.AxisOffset, device: _device);
            state = step.Kind switch
            {
                StepKind.Rotation =>
                    gates.Pulse(state, gates.Reduced(values[step.Gate + GateLayout.Theta]), values[step.Gate + GateLayout.Phi].Plus(axis)),
                StepKind.Echo => gates.Pulse(state, echo, axis),
                StepKind.HalfEcd => gates.Free(state, step.Sign > 0 ? Beta(values, step.Gate) : -Beta(values, step.Gate), step.AlphaLeft),
                _ => gates.Free(state, null, step.AlphaLeft),
            };
        }

        return state;
    }
}
