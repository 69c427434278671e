using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Figures.Experiments;
using Qcds.Lab.Jobs;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Physics.Probe;
using Qcds.Lab.Pulses;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Service.Web.Drawing;

/// <summary>The figures that follow from a circuit and a calibration alone.</summary>
/// <param name="subject">Names the circuit or its job under each title.</param>
/// <param name="version">Differs whenever the circuit or the calibration does.</param>
internal sealed class CircuitCards(CalibrationInForce calibration, PulseSettings pulses, string subject, string version)
{
    public const string PulsesName = "pulses";
    public const string PulseModel = "Simulated by the pulse model, without decoherence";

    private const int PredictedRings = 40;
    private const int PredictedSpokes = 120;

    /// <summary>By default the largest displacement, whose sensing pulse shows best; a sweep's first point is often empty.</summary>
    public static int PointOf(Experiment experiment, PulseView view) => view.Point is { } point
        ? Require.InRange(point, 0, experiment.PointCount - 1, "point")
        : (experiment as SensingExperiment)?.Points.Alphas.Index().MaxBy(each => each.Item.Magnitude).Index
            ?? (experiment is PulseSweep ? experiment.PointCount - 1 : 0);

    /// <summary>Of a map that covers these points.</summary>
    public static double RadiusOf(PointSet points) => Math.Max(points.Alphas.Max(alpha => alpha.Magnitude), 0.1);

    /// <summary>For a circuit that has no points of its own: out to the paper's radius, if the sensing pulse reaches that far.</summary>
    public FigureCard[] Of(Circuit circuit, PulseView view)
    {
        double radius = Math.Min(new PolarGrid().Radius, calibration.Values.Model.DisplacementScale / 2);
        return
        [
            Response(circuit, radius, overlay: null), Probe(circuit), Pulses(new ResponseMap(circuit, new PolarGrid(radius, 1, 1)), view),
        ];
    }

    public FigureCard Response(Circuit circuit, Dataset dataset) => Response(circuit, RadiusOf(dataset.Points), dataset);

    public FigureCard Response(Circuit circuit, double radius, Dataset? overlay)
    {
        double share = 0;
        Figure Build(CancellationToken cancellation)
        {
            PointSet grid = new PolarGrid(radius, PredictedRings, PredictedSpokes).ToPoints();
            double[] excited =
                Prediction.ExcitedProbability(circuit, grid, calibration.Values, PhysicsModel.Pulse, done => share = done, cancellation);
            return OutcomeFigures.ResponseMap("Predicted response", "probability of e", radius, PredictedRings, excited, overlay);
        }

        return new FigureCard("predicted-response", "The predicted response map", version, Build)
        {
            Subtitle = PredictedFor(circuit),
            Share = () => share,
        };
    }

    public FigureCard Probe(Circuit circuit) => new(
        "probe",
        "The probe state's Wigner functions and photon distribution",
        version,
        cancellation => ProbeFigure.Of(ProbeState.Of(circuit, calibration.Values, cancellation), cancellation))
    { IsWide = true, Subtitle = PredictedFor(circuit) };

    public FigureCard Pulses(Experiment experiment, PulseView view)
    {
        Figure Build(CancellationToken cancellation)
        {
            int point = PointOf(experiment, view);
            string shot = experiment switch
            {
                Listening => "listening",
                SensingExperiment sensing => Describe(sensing.Points.Alphas[point]),
                PulseSweep sweep => sweep.Describe(point),
                _ => $"sequence {point}",
            };
            return Sheet(experiment, view).ToFigure($"Pulse sheet for {shot}", view.FromNs, view.ToNs);
        }

        string kind = view.Envelopes ? "Compiled envelopes, without the intermediate frequency" : "Compiled samples at 2.4 GSa/s";
        return new FigureCard(PulsesName, "The pulse sheet", $"{version} {view}", Build)
        {
            IsWide = true,
            Subtitle = $"{kind}, as fractions of full scale (FS) · {calibration.Origin} · {subject}",
        };
    }

    public PulseSheet Sheet(Experiment experiment, PulseView view)
    {
        int point = PointOf(experiment, view);
        PulseSettings settings = view.Envelopes ? pulses with { QubitIntermediateHz = 0, OscillatorIntermediateHz = 0 } : pulses;
        DeviceParameters device = calibration.Values;
        bool waits = pulses.Reset == ResetKind.Wait;

        // A circuit's shot does not depend on the other points, but sequences are laid out together, and so is a reset.
        (CompiledExperiment compiled, int index) = experiment is SensingExperiment sensing and not Listening && waits
            ? (SensingExperiment.Compile(
                sensing.Circuit, new PointSet(sensing.Points.Source, [sensing.Points.Alphas[point]]), device, settings), 0)
            : (experiment.Compile(device, settings), point);
        return new PulseSheet(compiled.Program.ShotAt(index), compiled.Stages, compiled.Program.ResetSlots);
    }

    private static string Describe(Complex alpha) =>
        $"α = {alpha.Real:0.###} {(alpha.Imaginary < 0 ? '−' : '+')} {Math.Abs(alpha.Imaginary):0.###}i".Replace('-', '−');

    private string PredictedFor(Circuit circuit) => $"{PulseModel}{(circuit.IsTuned ? " or the flaws it was tuned for" : "")} · {subject}";
}
