using System.Numerics;
using Qcds.Lab.Physics.Gradients;
using TorchSharp;
using static TorchSharp.torch;

namespace Qcds.Lab.Torch;

/// <summary>Plays the protocol on <see cref="DenseGates"/> and leaves the gradient to autograd.</summary>
internal sealed class AutogradEvaluator : IEvaluator
{
    private readonly PulseModel _model;
    private readonly GateLayout _layout;
    private readonly int _levels;
    private readonly Device _device;
    private readonly WeightedPoint[] _points;
    private readonly DenseGates _beforeSensing;
    private readonly DenseGates _afterSensing;
    private readonly Tensor _weights;

    public AutogradEvaluator(PulseModel model, GateLayout layout, int levels, Device device)
    {
        (_model, _layout, _levels, _device) = (model, layout, levels, device);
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
        Tensor probe = Prepare(values);
        Tensor inProbe = Populations(probe).sum(1).mean([0]);
        Tensor atEnd = Populations(Undo(values, _afterSensing.Sense(probe.repeat(_model.Blocks.Count, 1, 1))));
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

    private Tensor Prepare(Tensor[] values)
    {
        DenseGates gates = _beforeSensing;
        Tensor vacuum = zeros(PulseModel.Lanes, 2, _levels, device: _device);
        vacuum.select(2, 0).select(1, 0).copy_(ones(1, device: _device));
        Tensor state = vacuum.to(ScalarType.ComplexFloat32);
        (Tensor[] echo, Tensor axis) = (gates.Core(tensor(MathF.PI, device: _device)), tensor(0f, device: _device));
        for (int layer = 0; layer < _layout.Depth * GateLayout.PerLayer; layer += GateLayout.PerLayer)
        {
            Cancellation.ThrowIfCancellationRequested();
            Tensor beta = Beta(values, layer);
            state = gates.Pulse(state, gates.Core(values[layer + GateLayout.Theta]), values[layer + GateLayout.Phi]);
            state = gates.Drift(gates.Pulse(gates.Drift(state, beta, 0), echo, axis), -beta, 0);
        }

        return state;
    }

    /// <summary>
    /// V†, in which the qubit pulses turn about the opposite axes and the pushes keep their signs; then the final rotation.
    /// </summary>
    private Tensor Undo(Tensor[] values, Tensor state)
    {
        DenseGates gates = _afterSensing;
        Tensor pi = tensor(MathF.PI, device: _device);
        Tensor[] echo = gates.Core(pi);
        int drifts = 0;
        double AlphaLeft() => Math.Exp(-_model.AlphaDecayPerSecond * _model.Devices[0].HalfEcd.Seconds * (drifts++ + 0.5));
        foreach (int layer in Enumerable.Range(0, _layout.UndoneDepth).Reverse().Select(_layout.UndoneLayer))
        {
            Cancellation.ThrowIfCancellationRequested();
            Tensor beta = Beta(values, layer);
            state = gates.Pulse(gates.Drift(state, beta, AlphaLeft()), echo, pi);
            Tensor opposite = values[layer + GateLayout.Phi].Plus(pi);
            state = gates.Pulse(gates.Drift(state, -beta, AlphaLeft()), gates.Core(values[layer + GateLayout.Theta]), opposite);
        }

        int last = _layout.FinalRotation;
        return gates.Pulse(
            gates.Drift(state, null, AlphaLeft()), gates.Core(values[last + GateLayout.Theta]), values[last + GateLayout.Phi]);
    }
}
