using Qcds.Lab.Core.Input;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Cli.Commands;

/// <summary>A pulse sweep as a JSON file: evenly spaced axes, and steps that name them.</summary>
internal static class PulseSweepFile
{
    public const string Format = "qcds-pulse-sweep/1";

    public static V1.PulseSweep Read(string path) => JsonFields.Parse(TextFile.ReadDocument(path), path, file =>
    {
        file.RequireFormat(Format);
        return new V1.PulseSweep { Axes = { file.List("axes", ReadAxis) }, Steps = { file.List("steps", ReadStep) } };
    });

    private static V1.SweepAxis ReadAxis(JsonFields axis)
    {
        (double start, double stop, double points) = (axis.Number("start"), axis.Number("stop"), axis.Number("points"));
        if (!double.IsInteger(points) || points is < 1 or > SequenceExperiment.MaxSequences)
        {
            throw axis.Fault("points", $"{points} is not a whole number from 1 to {SequenceExperiment.MaxSequences}.");
        }

        return new V1.SweepAxis
        {
            Name = axis.Text("name"),
            Unit = axis.Has("unit") ? axis.Text("unit") : "",
            Values = { Enumerable.Range(0, (int)points).Select(index => start + ((stop - start) * index / Math.Max(points - 1, 1))) },
        };
    }

    /// <summary>Each parameter is a number, or the name of the axis that sweeps it.</summary>
    private static V1.SequenceStep ReadStep(JsonFields fields)
    {
        V1.SequenceStep step = new();
        double Value(string name, string? parameter = null)
        {
            if (!fields.IsText(name))
            {
                return fields.Number(name);
            }

            step.Swept.Add(new V1.SweptTerm { Parameter = parameter ?? name, Axis = fields.Text(name) });
            return 0;
        }

        double OrZero(string name) => fields.Has(name) ? Value(name) : 0;
        V1.ComplexNumber ComplexValue() => new() { Real = OrZero("real"), Imaginary = OrZero("imaginary") };
        switch (fields.Text("play"))
        {
            case "rotation":
                step.Rotation = new V1.Rotation { Theta = Value("theta"), Phi = OrZero("phi") };
                break;
            case "displacement":
                step.Displacement = ComplexValue();
                break;
            case "ecd":
                step.Ecd = ComplexValue();
                break;
            case "wait":
                step.WaitNs = Value("ns", "wait_ns");
                break;
            case ("constant" or "gaussian" or "drag" or "flattop") and var shape:
                V1.ParametricPulse pulse = new()
                {
                    Shape = Enum.Parse<V1.PulseShape>(shape, ignoreCase: true),
                    Amplitude = Value("amplitude"),
                    LengthNs = Value("length_ns"),
                    Phase = OrZero("phase"),
                    DetuningHz = OrZero("detuning_hz"),
                    Drag = shape == "drag" ? Value("drag") : 0,
                    EdgeNs = shape == "flattop" ? Value("edge_ns") : 0,
                };
                string drive = fields.Has("drive") ? fields.Text("drive") : "qubit";
                if (drive == "qubit")
                {
                    step.QubitPulse = pulse;
                }
                else if (drive == "oscillator")
                {
                    step.OscillatorPulse = pulse;
                }
                else
                {
                    throw fields.Fault("drive", $"{Require.Quote(drive)} is not qubit or oscillator.");
                }

                break;
            case var other:
                throw fields.Fault(
                    "play", $"{Require.Quote(other)} is not rotation, displacement, ecd, wait, constant, gaussian, drag or flattop.");
        }

        if (fields.Has(SequenceStep.Start))
        {
            step.StartNs = Value(SequenceStep.Start);
        }

        return step;
    }
}
