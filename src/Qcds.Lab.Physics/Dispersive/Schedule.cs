using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.Dispersive;

public enum StepKind
{
    Rotation,
    Echo,
    HalfEcd,
    Idle,
}

/// <summary>A reduced pulse, or the free evolution to the next one.</summary>
public struct ScheduleStep
{
    public StepKind Kind;

    /// <summary>Where the step's layer starts in the gate vector.</summary>
    public int Gate;

    /// <summary>For a pulse, what is added to its φ; π for one that is undone.</summary>
    public double AxisOffset;

    /// <summary>For half an ECD: 1 before the echo and −1 after it.</summary>
    public int Sign;

    /// <summary>The share of α that the oscillator has kept since sensing.</summary>
    public float AlphaLeft;

    public float BetaRe;
    public float BetaIm;

    /// <summary>
    /// Reduced pulses are applied at φ = 0, so each free evolution also turns the qubit from one pulse's axis to the next one's.
    /// </summary>
    public float AxisPhase;

    public ThetaWeights Value;
    public ThetaWeights Derivative;

    public readonly bool IsPulse => Kind is StepKind.Rotation or StepKind.Echo;
}

/// <summary>The derivatives of the score at one step, lane by lane.</summary>
internal struct StepDerivatives
{
    /// <summary>By θ for a pulse, and by Φ for a free evolution.</summary>
    public Vector512<float> ByAngle;

    public ComplexLanes ByBeta;
}

/// <summary>A circuit as pulses and free evolutions that alternate, with sensing in the place of one pulse.</summary>
public sealed class Schedule
{
    private readonly ScheduleStep[] _steps;

    /// <param name="alphaDecayPerSecond">The rate at which the sensed displacement shrinks; 0 in the pulse model.</param>
    public Schedule(GateLayout layout, DeviceResponse device, double alphaDecayPerSecond)
    {
        static ScheduleStep StepOf(Gate gate) => new()
        {
            Kind = gate.Kind switch { GateKind.Rotation => StepKind.Rotation, GateKind.Echo => StepKind.Echo, _ => StepKind.HalfEcd },
            Gate = gate.Layer * GateLayout.PerLayer,
            AxisOffset = gate.IsUndone ? Math.PI : 0,
            Sign = gate.Sign,
        };
        List<ScheduleStep> steps = [.. GateOrder.BeforeSensing(layout.Depth).Select(StepOf)];
        SensingStep = steps.Count;
        foreach (ScheduleStep step in GateOrder.AfterSensing(layout.Depth, layout.SecondDepth).Select(StepOf))
        {
            // Pulses and free evolutions must alternate, and sensing counts as a pulse.
            if (step.IsPulse && (steps.Count == SensingStep || steps[^1].IsPulse))
            {
                steps.Add(new ScheduleStep { Kind = StepKind.Idle });
            }

            steps.Add(step);
        }

        _steps = [.. steps];
        for (int i = SensingStep; i < _steps.Length; i++)
        {
            _steps[i].AlphaLeft = (float)Math.Exp(-alphaDecayPerSecond * device.HalfEcd.Seconds * (i - SensingStep + 1) / 2);
        }
    }

    public ReadOnlySpan<ScheduleStep> Steps => _steps;

    /// <summary>The first step after sensing.</summary>
    public int SensingStep { get; }

    public double LargestBeta { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(ReadOnlySpan<double> gates)
    {
        LargestBeta = 0;
        for (int i = 0; i < _steps.Length; i++)
        {
            ref ScheduleStep step = ref _steps[i];
            if (step.Kind == StepKind.Rotation)
            {
                double theta = gates[step.Gate + GateLayout.Theta];
                ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Abs(theta), Math.PI + 1e-5, nameof(gates));
                ReducedPulseTable.Weigh(theta, ref step.Value, ref step.Derivative);
            }
            else if (!step.IsPulse)
            {
                double size = step.Kind == StepKind.Idle ? 0 : gates[step.Gate + GateLayout.BetaMagnitude];
                Complex beta = size == 0 ? 0 : Complex.FromPolarCoordinates(step.Sign * size, gates[step.Gate + GateLayout.BetaPhase]);
                double turn = Axis(gates, PulseAfter(i)) - Axis(gates, PulseBefore(i));
                (step.BetaRe, step.BetaIm) = ((float)beta.Real, (float)beta.Imaginary);
                step.AxisPhase = (float)((turn / 2) - (Math.PI * Math.Round(turn / Math.Tau)));
                LargestBeta = Math.Max(LargestBeta, Math.Abs(size));
            }
        }
    }

    /// <summary>Gathers the steps' derivatives into those by the circuit's own numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Gather(ReadOnlySpan<double> gates, ReadOnlySpan<StepDerivatives> derivatives, Span<double> gradient)
    {
        gradient.Clear();
        for (int i = 0; i < _steps.Length; i++)
        {
            ref ScheduleStep step = ref _steps[i];
            double byAngle = Vector512.Sum(derivatives[i].ByAngle);
            if (step.Kind == StepKind.Rotation)
            {
                gradient[step.Gate + GateLayout.Theta] += byAngle;
            }
            else if (!step.IsPulse)
            {
                AddToAxis(gradient, PulseAfter(i), byAngle / 2);
                AddToAxis(gradient, PulseBefore(i), -byAngle / 2);
            }

            if (step.Kind == StepKind.HalfEcd)
            {
                Complex along = new Complex(Vector512.Sum(derivatives[i].ByBeta.Re), Vector512.Sum(derivatives[i].ByBeta.Im))
                    * Complex.FromPolarCoordinates(step.Sign, -gates[step.Gate + GateLayout.BetaPhase]);
                gradient[step.Gate + GateLayout.BetaMagnitude] += along.Real;
                gradient[step.Gate + GateLayout.BetaPhase] += along.Imaginary * gates[step.Gate + GateLayout.BetaMagnitude];
            }
        }
    }

    /// <summary>−1 stands for the sensing pulse, which has no axis.</summary>
    private int PulseBefore(int stretch) => stretch == SensingStep ? -1 : stretch - 1;

    private int PulseAfter(int stretch) => stretch + 1 == SensingStep ? -1 : stretch + 1;

    private double Axis(ReadOnlySpan<double> gates, int pulse) =>
        pulse < 0
            ? 0
            : _steps[pulse].AxisOffset + (_steps[pulse].Kind == StepKind.Rotation ? gates[_steps[pulse].Gate + GateLayout.Phi] : 0);

    private void AddToAxis(Span<double> gradient, int pulse, double derivative)
    {
        if (pulse >= 0 && _steps[pulse].Kind == StepKind.Rotation)
        {
            gradient[_steps[pulse].Gate + GateLayout.Phi] += derivative;
        }
    }
}
