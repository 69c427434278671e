using System.Numerics;
using System.Runtime.CompilerServices;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.General;

/// <summary>
/// Scores circuits on the general solver. Each gate's drives are the compiler's pulses times complex amplitudes, so the gradient by the
/// drives goes to the circuit's numbers by the chain rule. That by |β| is left at zero: no recipe trains it.
/// </summary>
internal sealed class GateGradient : IEvaluator
{
    private readonly GateSet _gates;
    private readonly Gate[] _order;
    private readonly Dictionary<(GateKind, int Sign), Shape> _shapes = [];
    private readonly (DriveGradient Solver, double RabiGain, double PushGain, double Share)[] _devices;
    private readonly double[] _betaMagnitudes;
    private readonly (Complex First, Complex Second)[] _amplitudes;
    private readonly DriveArea[] _areas;
    private readonly DriveArea[] _byArea;

    /// <summary>For each gate, its pushes if β were real.</summary>
    private EcdPushes[] _realPushes;

    /// <param name="threads">0 for one a core.</param>
    public GateGradient(PulseModel model, GateLayout layout, int levels, int threads = 0, CancellationToken cancellation = default)
    {
        _gates = new GateSet(model.Calibration);
        Gate[] probe = [.. GateOrder.BeforeSensing(layout.Depth)];
        _order = [.. probe, new Gate(GateKind.Sensing), .. GateOrder.AfterSensing(layout.Depth, layout.SecondDepth)];
        DeviceModel believed = model.Calibration.Model;
        double farthestAlpha = model.Blocks.Count == 0 ? 0 : model.Blocks[0][0].Alpha.Magnitude;
        foreach (Gate gate in _order.DistinctBy(gate => (gate.Kind, gate.Sign)))
        {
            _shapes[(gate.Kind, gate.Sign)] = ShapeOf(gate, believed, model.Resolution, farthestAlpha, levels);
        }

        Slice[] SlicesOf(IEnumerable<Gate> gates) => [.. gates.SelectMany(gate => _shapes[(gate.Kind, gate.Sign)].Slices)];
        ProtocolGrid grid = new(SlicesOf(probe), SlicesOf(_order.Skip(probe.Length)));
        (_areas, _byArea) = (new DriveArea[grid.Substeps], new DriveArea[grid.Substeps]);
        (_realPushes, _amplitudes) = (new EcdPushes[_order.Length], new (Complex, Complex)[_order.Length]);
        _betaMagnitudes = [.. Enumerable.Repeat(double.NaN, layout.LayerCount)];
        _devices =
        [
            .. model.Variants.Select((device, variant) => (
                new DriveGradient(
                    Hamiltonian.Lossless(device) with { FrameDampingPerSecond = 2 * model.AlphaDecayPerSecond },
                    Math.Tau * (believed.QubitFrequencyHz - device.QubitFrequencyHz),
                    grid,
                    model.Blocks.SelectMany(
                        block => block.Where((point, lane) => point.Index >= 0 && lane % model.Variants.Count == variant)),
                    levels,
                    model.Resolution.SeriesTolerance,
                    threads,
                    cancellation),
                device.FullScaleRabiRadiansPerSecond / believed.FullScaleRabiRadiansPerSecond,
                device.FullScalePushPerSecond / believed.FullScalePushPerSecond,
                1.0 / model.Variants.Count)),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Evaluation Evaluate(ReadOnlySpan<double> gates, Span<double> gradient, double photonPenalty = 0, double[]? excited = null)
    {
        SetAmplitudes(gates);
        gradient.Clear();
        Evaluation sum = default;
        foreach ((DriveGradient solver, double rabiGain, double pushGain, double share) in _devices)
        {
            Draw(rabiGain, pushGain);
            Evaluation part = solver.Evaluate(_areas, gradient.IsEmpty ? [] : _byArea, photonPenalty * share, excited);
            sum = new Evaluation(sum.Accuracy + part.Accuracy, sum.PhotonNumber + (part.PhotonNumber * share), sum.Leakage + part.Leakage);
            if (!gradient.IsEmpty)
            {
                AddGradient(gates, rabiGain, gradient);
            }
        }

        return sum;
    }

    /// <summary>Re(left* × right): how a score whose gradient is <paramref name="left"/> changes along <paramref name="right"/>.</summary>
    private static double Along(Complex left, Complex right) => (left.Real * right.Real) + (left.Imaginary * right.Imaginary);

    private static DriveIntegrals Integrate(PulseSequence sequence, DeviceModel device)
    {
        (Complex[] rabi, Complex[] push) = (new Complex[sequence.LengthSamples], new Complex[sequence.LengthSamples]);
        foreach ((long start, Pulse pulse) in sequence.Pulses)
        {
            (Complex[] drive, double gain) =
                pulse.Drive == Drive.Qubit ? (rabi, device.FullScaleRabiRadiansPerSecond) : (push, device.FullScalePushPerSecond);
            for (int sample = 0; sample < pulse.LengthSamples; sample++)
            {
                drive[start + sample] += pulse.Envelope[sample] * pulse.Amplitude * gain;
            }
        }

        return new DriveIntegrals(rabi, push);
    }

    /// <summary>The steps suit the strongest drives that the gate can have: a turn by π, or pushes at their reach.</summary>
    private Shape ShapeOf(Gate gate, DeviceModel device, Resolution resolution, double farthestAlpha, int levels)
    {
        PulseSequence Alone(Pulse pulse) => new PulseSequence().Play(pulse);
        Pulse Pi() => _gates.Rotation(GateSet.Echo, "echo pulse");
        Pulse Sensing(double alpha) => _gates.Displacement(0, "alpha") with { Amplitude = alpha / _gates.DisplacementScale };
        (PulseSequence strongest, PulseSequence first, PulseSequence second) = gate.Kind switch
        {
            GateKind.HalfEcd => (
                _gates.HalfEcd(_gates.Pushes(_gates.ReachableBeta, "beta_magnitude"), gate.Sign),
                _gates.HalfEcd(new EcdPushes(1, 0), gate.Sign),
                _gates.HalfEcd(new EcdPushes(0, 1), gate.Sign)),
            GateKind.Sensing => (Alone(Sensing(farthestAlpha)), Alone(Sensing(1)), new PulseSequence()),
            _ => (Alone(Pi()), Alone(Pi() with { Amplitude = Pi().Amplitude / Math.PI }), new PulseSequence()),
        };
        DriveScales scales = Integrate(strongest, device).Scales;
        (Slice slice, int count) = resolution.Divide(
            first.LengthSamples * SampleClock.PeriodSeconds,
            Hamiltonian.Lossless(device),
            scales,
            farthestAlpha + (gate.Kind == GateKind.HalfEcd ? scales.FarthestPush : 0),
            detuning: 0,
            levels);
        DriveArea[] Divided(PulseSequence sequence)
        {
            DriveArea[] areas = new DriveArea[count * slice.Substeps];
            Integrate(sequence, device).Divide(0, first.LengthSamples, areas);
            return areas;
        }

        return new Shape([.. Enumerable.Repeat(slice, count)], Divided(first), Divided(second));
    }

    private void SetAmplitudes(ReadOnlySpan<double> gates)
    {
        bool resized = false;
        for (int layer = 0; layer < _betaMagnitudes.Length; layer++)
        {
            double magnitude = gates[(layer * GateLayout.PerLayer) + GateLayout.BetaMagnitude];
            resized |= magnitude != _betaMagnitudes[layer];
            _betaMagnitudes[layer] = magnitude;
        }

        _realPushes = resized ? _gates.PushesOf(_order, layer => (_betaMagnitudes[layer], "beta_magnitude")) : _realPushes;

        for (int index = 0; index < _order.Length; index++)
        {
            Gate gate = _order[index];
            ReadOnlySpan<double> own = gates[(gate.Layer * GateLayout.PerLayer)..];
            EcdPushes pushes =
                gate.Kind == GateKind.HalfEcd ? _realPushes[index] * Complex.FromPolarCoordinates(1, own[GateLayout.BetaPhase]) : default;
            _amplitudes[index] = gate.Kind switch
            {
                GateKind.Rotation => (Complex.FromPolarCoordinates(gate.QubitSign * own[GateLayout.Theta], own[GateLayout.Phi]), 0),
                GateKind.Echo => (Complex.FromPolarCoordinates(gate.QubitSign * GateSet.Echo.Theta, GateSet.Echo.Phi), 0),
                _ => (pushes.Outer, pushes.Inner),
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(double rabiGain, double pushGain)
    {
        int next = 0;
        for (int index = 0; index < _order.Length; index++)
        {
            GateKind kind = _order[index].Kind;
            (Shape shape, (Complex first, Complex second)) = (_shapes[(kind, _order[index].Sign)], _amplitudes[index]);
            Complex rabi = first * rabiGain;

            // Never quite zero, since a rotation by 0 still has a gradient.
            double rabiSquared = Math.Max(Along(rabi, rabi), 1e-30);
            for (int step = 0; step < shape.First.Length; step++)
            {
                ref DriveArea unit = ref shape.First[step];
                _areas[next++] = kind switch
                {
                    GateKind.HalfEcd => new DriveArea(0, 0, ((unit.Push * first) + (shape.Second[step].Push * second)) * pushGain),
                    GateKind.Sensing => new DriveArea(0, 0, 0, unit.Push.Real * pushGain),
                    _ => new DriveArea(unit.Rabi * rabi, unit.RabiSquared * rabiSquared, 0),
                };
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradient(ReadOnlySpan<double> gates, double rabiGain, Span<double> gradient)
    {
        int next = 0;
        for (int index = 0; index < _order.Length; index++)
        {
            Gate gate = _order[index];
            Shape shape = _shapes[(gate.Kind, gate.Sign)];
            (int own, Complex byRabi, double byRabiSquared, double byPushPhase) = (gate.Layer * GateLayout.PerLayer, 0, 0, 0);
            for (int step = 0; step < shape.First.Length; step++, next++)
            {
                byRabi += Complex.Conjugate(shape.First[step].Rabi) * _byArea[next].Rabi;
                byRabiSquared += shape.First[step].RabiSquared * _byArea[next].RabiSquared;
                byPushPhase += Along(_byArea[next].Push, Complex.ImaginaryOne * _areas[next].Push);
            }

            if (gate.Kind == GateKind.HalfEcd)
            {
                gradient[own + GateLayout.BetaPhase] += byPushPhase;
            }
            else if (gate.Kind == GateKind.Rotation)
            {
                double theta = gates[own + GateLayout.Theta];
                Complex axis = Complex.FromPolarCoordinates(gate.QubitSign * rabiGain, gates[own + GateLayout.Phi]);
                gradient[own + GateLayout.Theta] += Along(byRabi, axis) + (2 * theta * rabiGain * rabiGain * byRabiSquared);
                gradient[own + GateLayout.Phi] += Along(byRabi, Complex.ImaginaryOne * axis * theta);
            }
        }
    }

    /// <summary>A gate's slices, and the drives of each substep for a unit of each of its two amplitudes.</summary>
    private sealed record Shape(Slice[] Slices, DriveArea[] First, DriveArea[] Second);
}
