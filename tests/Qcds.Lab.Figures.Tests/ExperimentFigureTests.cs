using System.Numerics;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Figures.Calibrations;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Figures.Experiments;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;
using Axis = Qcds.Lab.Calibration.Results.Axis;

namespace Qcds.Lab.Figures.Tests;

public class ExperimentFigureTests
{
    [Fact]
    public void A_response_map_puts_each_value_at_its_displacement()
    {
        // Two rings of four points. Point 5 is on the outer ring, at α = 2i; point 2 on the inner one, at α = −1.
        HeatMap map = Marks<HeatMap>(OutcomeFigures.ResponseMap("", "p", radius: 2, rings: 2, [0, 1, 2, 3, 4, 5, 6, 7]))[0];

        double At(double x, double p) => map.Values[Cell(p), Cell(x)];
        int Cell(double place) => (int)((place - map.X.Min) / (map.X.Max - map.X.Min) * map.Values.GetLength(0));
        Assert.Equal([5, 2, 4, 7, double.NaN], [At(0, 2), At(-1, 0), At(2, -0.1), At(0, -2), At(2, 2)]);
    }

    [Fact]
    public void The_dataset_shows_each_point_in_its_class_and_no_outcome_for_one_without_shots()
    {
        Dataset dataset = new(new PointSet("", [1, 2, new Complex(0, 3)]), [ClassLabel.A, ClassLabel.A, ClassLabel.B]);
        PointTally tally = new(3);
        tally.Add(0, 4, 1);
        tally.Add(2, 4, 4);

        Figure figure = OutcomeFigures.Dataset(dataset, tally);

        Points[] shaded = [.. Marks<Points>(figure).Where(points => points.Shading is not null)];
        Assert.Equal(
            [(1, 0, 0.25), (0, 3, 1)],
            shaded.Select(points => (points.X.Single(), points.Y.Single(), points.Shading!.Value.Values.Single())));
        Assert.Equal([2], Marks<Points>(figure).Single(points => points.Label == "no shots yet").X);
    }

    [Fact]
    public void The_threshold_parts_the_shots_that_read_differently()
    {
        (IqShot, ClassLabel?)[] shots = [(new(0.001f, 0.001f), null), (new(0.004f, 0.003f), null)];

        Figure figure = ShotFigure.Of(shots, new Discriminator(Math.PI / 2, 0.002), totalShots: 2);

        Expect.Close([2, 2], Marks<Line>(figure).First(line => line.Label == "threshold").Y, 1e-9);
        Assert.Equal(4, Marks<Points>(figure).Single(points => points.Label == "read as 1").X.Single(), 1e-5);
        Assert.Equal("I (mV)", figure.Panels[0].X.Label);
    }

    [Fact]
    public void A_whole_pulse_sheet_names_its_stages_and_loses_no_peak()
    {
        PulseSheet sheet = Sheet(Repository.ExampleCircuit);

        Figure figure = sheet.ToFigure("");

        Assert.Subset(Marks<Note>(figure).Select(note => note.Text).ToHashSet(), new HashSet<string> { "U", "sensing", "U†", "readout" });
        Stretch sensing = Marks<Stretch>(figure).First(stretch => stretch.Label == "sensing");
        Expect.Close([12 * 0.44, (12 * 0.44) + 0.1], [sensing.From, sensing.To], 0.014);
        IqWaveform[] qubit = [.. sheet.Shot.Steps.Select(step => step.Segment?.Qubit).OfType<IqWaveform>()];
        Assert.Equal(
            [
                (qubit.Min(wave => wave.I.Min()), qubit.Max(wave => wave.I.Max())),
                (qubit.Min(wave => wave.Q.Min()), qubit.Max(wave => wave.Q.Max())),
            ],
            Marks<Band>(figure)[..2].Select(band => (band.Low.Min(), band.High.Max())));
    }

    [Fact]
    public void A_zoomed_pulse_sheet_shows_the_samples_at_their_times()
    {
        PulseSheet sheet = Sheet(Cat.OfDepth(1));
        double startNs = SampleClock.ToNanoseconds(sheet.Stages[1].StartSample);

        Figure figure = sheet.ToFigure("", startNs, startNs + 100);

        // α = 12.1 is half of full scale, in a Gaussian that peaks after 50 ns.
        (Line i, Line q) = (figure.Panels[2].Marks.OfType<Line>().Single(), figure.Panels[3].Marks.OfType<Line>().Single());
        (double magnitude, double ns) = i.Y.Zip(q.Y, double.Hypot).Zip(i.X).Max();
        Assert.Equal(0.5, magnitude, 1e-3);
        Assert.Equal(startNs + 50, ns, 0.21);
        Expect.Refusal(() => sheet.ToFigure("", 100, 101), "to_ns", "5 ns");
    }

    [Fact]
    public void Residuals_are_in_units_of_each_point_s_error()
    {
        Curve curve = new("", [0, 1], [0.5, 0.2], [0.1, 0.05], [0.4, 0.3], []);

        Figure figure = FitFigure.Of(new Plot("", Axis.Delay, Axis.FractionOfOnes, [curve]));

        Expect.Close([1, -2], figure.Panels[1].Marks.OfType<Points>().Single().Y, 1e-9);
        Assert.Equal(figure.Panels[1].X, figure.Panels[0].X with { IsBare = false });
    }

    [Theory]
    [InlineData("cross_kerr_hz", 13_812.3, 104, "13.81 ± 0.10 kHz")]
    [InlineData("qubit_frequency_hz", 7_309_000_040, 290, "7309.00004 ± 0.00029 MHz")]
    [InlineData("ecd_gap_ns", 12.5, 0, "12.5 ns")]
    public void A_value_is_given_to_two_digits_of_its_error(string key, double value, double error, string words) =>
        Assert.Equal(words, Quantity.Of(key).Words(value, error));

    private static T[] Marks<T>(Figure figure) => [.. figure.Panels.SelectMany(panel => panel.Marks).OfType<T>()];

    private static PulseSheet Sheet(Core.Circuits.Circuit circuit)
    {
        CompiledCircuit compiled = CircuitCompiler.Compile(circuit, new PointSet("", [12.1]), new DeviceParameters(), new PulseSettings());
        return new PulseSheet(compiled.Program.ShotAt(0), compiled.Stages);
    }
}
