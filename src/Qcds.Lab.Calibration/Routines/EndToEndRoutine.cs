using System.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The last word of every check: one deep cat, which uses all that a circuit does, at displacements where the believed model predicts
/// crests and troughs. Any error, modelled or not, fades the fringes or moves them off those places, and so lowers the contrast.
/// A trained circuit of the same depth loses at most about that share of its lead over chance.
/// </summary>
internal sealed class EndToEndRoutine : Routine
{
    private const string Round = "round";
    private const int Candidates = 48;
    private const int Points = 16;

    /// <summary>Three fringes to each side make it two to three times as sensitive to χ and s as the example circuit.</summary>
    private const double FarthestRadians = 18;

    /// <summary>Keeps the cat's halves within |α| = 1.5, and its prediction cheap, at any |β|.</summary>
    private const double MostBetaInAll = 3;

    /// <summary>A result this many errors clear of the limit needs no further round.</summary>
    private const double ClearErrors = 2.5;

    private static readonly Parameter Depth = Parameter.Count("depth", 12, 1, 40, "The cat's depth, where T2 and |β| allow it.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 512, "Shots at each point in one round.");
    private static readonly Parameter Rounds = Parameter.Count("rounds", 6, 1, 100, "The most rounds, for a result near the limit.");
    private static readonly Parameter Tolerance =
        new("tolerance", 0.05, 0.01, 0.9, "The share of the predicted contrast that may be missing.");

    public override string Name => "end-to-end";

    public override IReadOnlyList<string> Needs => CatRoutine.AllThatCircuitsNeed;

    public override IReadOnlyList<string> Measures => [];

    public override IReadOnlyList<Parameter> Parameters => [Depth, Shots, Rounds, Tolerance];

    public override SignalPaths Paths => SignalPaths.None;

    public override TimeSpan FreshFor => TimeSpan.Zero;

    internal override double OscillatorShare => 1;

    public override long UsualShots(Arguments arguments) => Math.Min(2L, arguments.Count(Rounds)) * Points * arguments.Count(Shots);

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        double layerUs = CatRoutine.Compile(1, [0], bench, belief).ProtocolNanoseconds / 1000;
        double deepest = Math.Min(MostBetaInAll / belief.Controls.BetaMagnitude, belief.Model.T2EchoUs / 2 / layerUs);
        int depth = (int)Math.Clamp(deepest, 1, bench.Arguments[Depth]);
        Complex[] alphas = CrestsAndTroughs(depth, bench, belief);
        CompiledCircuit compiled = CatRoutine.Compile(depth, alphas, bench, belief);
        CatPoint[] points = CatRoutine.Predict(depth, alphas, compiled, bench, belief);
        PulseProgram program = bench.Paced(compiled.Program, belief);
        for (int round = 0; round < bench.Arguments[Rounds]; round++)
        {
            await bench.PlayAsync(Round, belief, points, bench.Arguments.Count(Shots), program);
            Measured contrast = Agreement.Slope(bench.Data.Counts<CatPoint>(Round), point => point.Predicted);
            if (Math.Abs(contrast.Value - (1 - bench.Arguments[Tolerance])) > ClearErrors * contrast.Error)
            {
                break;
            }
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        Scan<CatPoint> scan = data.Counts<CatPoint>(Round);
        Measured contrast = Agreement.Slope(scan, point => point.Predicted);
        Plot plot = Plot.OfCounts(
            $"Cat of depth {scan.Points[0].Depth} against its prediction",
            new Axis("predicted fraction of ones"),
            scan,
            scan.Map(point => point.Predicted),
            point => ("crests and troughs", point.Predicted),
            (_, predicted) => predicted);
        return new RoutineResult { Plots = [plot with { ModelName = "prediction" }] }
            .Require(
                1 - contrast.Value <= Math.Max(data.Arguments[Tolerance], 3 * contrast.Error),
                $"a cat of depth {scan.Points[0].Depth} shows {contrast.Value:0.0%} ± {contrast.Error:0.0%} of its predicted contrast. " +
                "If the routines before it hold, the model lacks something: check the Kerr terms, oscillator_delay_ns, " +
                "qubit_thermal_population, the mixers and the linearity of the oscillator's drive.")
            .WithDetail("share_of_predicted_contrast", contrast);
    }

    public override bool IsDue(DeviceParameters belief) => true;

    /// <summary>Mostly across the cat's axis. A part along it makes the fringes answer to the phase of the oscillator's frame.</summary>
    private static Complex[] CrestsAndTroughs(int depth, Bench bench, DeviceParameters belief)
    {
        const double AlongAxis = 0.2, GoldenAngle = 2.399963;
        double farthest = CatRoutine.Reach(depth, FarthestRadians, belief);
        Complex[] candidates =
        [
            .. Enumerable.Range(0, Candidates)
                .Select(index => farthest * new Complex(AlongAxis * Math.Cos(GoldenAngle * index), (2.0 * index / (Candidates - 1)) - 1)),
        ];
        double[] excited = ProgramModel.Lossless(
            CatRoutine.Compile(depth, candidates, bench, belief).Program, belief.Model, cancellation: bench.Cancellation);
        Array.Sort(excited, candidates);
        return [.. candidates[..(Points / 2)], .. candidates[^(Points / 2)..]];
    }
}
