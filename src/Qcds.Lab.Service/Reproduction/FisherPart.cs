using System.Numerics;
using Qcds.Lab.Baselines.Cat;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Mapping;
using Curve = Qcds.Lab.Calibration.Results.Curve;
using RoutineResult = Qcds.Lab.Calibration.Results.RoutineResult;
using Symbol = Qcds.Lab.Figures.Charts.Symbol;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>The fringes of cats of depth 1 to 10, and the Fisher information that the calibration's cat fit finds in them.</summary>
internal static class FisherPart
{
    public const int Depths = 10;

    private const int PointsEachWay = 15;
    private const int Shots = 1024;

    /// <summary>Beyond this the photons detune the qubit pulses, and the fringe is no longer a cosine.</summary>
    private const double FarthestAlpha = 6;

    private const double HeterodyneInformation = 2;

    public static async Task RunAsync(Workbook book)
    {
        DeviceParameters device = book.Device;
        List<V1.RunDetails> runs = [];
        for (int depth = 1; depth <= Depths; depth++)
        {
            runs.Add(await PlayAsync(book, depth, device));
        }

        List<CatFringe> fringes = [];
        foreach (V1.RunDetails run in runs)
        {
            DeviceParameters played = DeviceKey.FromValues(run.Calibrations[0].Values);
            (Circuit cat, PointSet points) = (SharedMessages.ToCircuit(run.Circuit), SharedMessages.ToPoints(run.Dataset));
            double[] excited = Prediction.ExcitedProbability(cat, points, played, PhysicsModel.Noisy, cancellation: book.Cancellation);
            Scan<double> scan =
                new(run.Dataset.AlphaP, [.. run.FractionOnes.Zip(run.Shots, (fraction, shots) => new Observation(fraction, shots))]);
            fringes.Add(new CatFringe(fringes.Count + 1, scan, [.. excited.Select(played.Model.ProbabilityOfOne)]));
        }

        RoutineResult fit = CatFit.Fit(fringes, device);
        if (fit.Reason is not null)
        {
            book.Warn($"The cats are not as the calibration predicts: {fit.Reason}");
        }

        Curve Of(string quantity) => fit.Plots.Single(plot => plot.Y.Name == quantity).Curves[0];
        (Curve frequency, Curve contrast, Curve information) = (Of("fringe frequency"), Of("contrast"), Of("Fisher information"));
        book.WriteTable(
            "fisher",
            "depth,fringe_frequency,fringe_frequency_error,contrast,contrast_error," +
            "fisher_information,fisher_information_error,predicted_fisher_information,simulated",
            information.X.Select((depth, i) => (object?[])
            [
                depth, frequency.Y[i], frequency.Errors[i], contrast.Y[i], contrast.Errors[i],
                information.Y[i], information.Errors[i], information.Fitted[i], book.IsSimulated,
            ]));
        book.WriteFigure("fisher", FigureOf(fit.Plots[0].Curves, information));
    }

    private static Task<V1.RunDetails> PlayAsync(Workbook book, int depth, DeviceParameters device)
    {
        double size = depth * device.Controls.BetaMagnitude;
        Circuit cat = CatCircuit.Of($"cat of depth {depth}", size, angle: 0, device.Controls.BetaMagnitude);
        double farthest = Math.Min(Math.PI / size, FarthestAlpha);
        Complex[] alphas =
            [.. Enumerable.Range(-PointsEachWay, (2 * PointsEachWay) + 1).Select(step => new Complex(0, farthest * step / PointsEachWay))];

        // A run needs classes. The crests are B, so its accuracy is a rough measure of the contrast.
        Dataset scan = new(
            new PointSet("across the cat", alphas),
            [.. alphas.Select(alpha => Math.Cos(2 * size * alpha.Imaginary) < 0 || alpha == alphas[0] ? ClassLabel.B : ClassLabel.A)]);

        // With one seed for all, the shot noise of the depths would be alike.
        return book.PlayAsync($"fisher-{depth}", new Classification(cat, scan), Shots, Core.SeededRandom.Derive(book.Seed, depth) >> 11);
    }

    private static Figure FigureOf(IReadOnlyList<Curve> fringes, Curve information) => new(
        "Cat states as displacement sensors",
        new Panel(
            new Axis("displacement across the cat, α"),
            new Axis("fraction of ones") { Min = 0, Max = 1 },
            [
                .. ((Curve[])[fringes[1], fringes[4], fringes[^1]]).SelectMany((fringe, index) => (Mark[])
                [
                    new Line(fringe.Fitted.Count > 0 ? fringe.X : [], fringe.Fitted) { Label = fringe.Name, Ink = Ink.Series(index) },
                    new Points(fringe.X, fringe.Y) { Label = fringe.Name, Ink = Ink.Series(index), Symbol = (Symbol)index, Size = 5 },
                ]),
            ])
        { Title = "Fringes and their fits" },
        new Panel(
            new Axis("depth") { Scale = AxisScale.Count },
            new Axis("Fisher information for α") { Min = 0 },
            new Line(information.X, information.Fitted) { Label = "noisy model", Ink = Ink.Sky },
            new Points(information.X, information.Y) { Label = "from the fits", Errors = information.Errors },
            new Rule(HeterodyneInformation) { Label = "ideal heterodyne", Ink = Ink.Grey })
        { Title = "Sensitivity" })
    { Columns = 2, Width = 1100 };
}
