using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Baselines.Networks;
using Qcds.Lab.Core;

namespace Qcds.Lab.Baselines.Gkp;

/// <summary>A grid state and phase estimation, which read both components of α modulo √π.</summary>
/// <param name="Delta">The width of the grid state, or null where the visibility stands for it.</param>
internal sealed record GkpSensor(string Name, int Rounds, double Visibility, double? Delta, Resources Costs)
    : SimulatedProtocol(Name, Standing.Demonstrated)
{
    private const int RandomStarts = 100;

    /// <summary>The trapped-ion experiment's visibility and photons, as the paper quotes them. It gives no duration.</summary>
    public static GkpSensor TrappedIon(string name) =>
        new(name, Rounds: 2, Visibility: 0.72, Delta: null, new Resources(3, null, EntanglingGates: 4, PhaseEstimation.OffsetCount));

    /// <summary>Noiseless rounds. The duration and gates are the paper's estimate, which includes 10 rounds to prepare the state.</summary>
    public static GkpSensor Superconducting(string name) =>
        new(name, Rounds: 10, Visibility: 1, Delta: 0.35, new Resources(null, 200, EntanglingGates: 40, PhaseEstimation.OffsetCount));

    public override Outcome Evaluate(Study study)
    {
        GridState? state = Delta is { } delta ? new GridState(delta) : null;
        PhaseEstimation estimation = new(Rounds, Visibility, state);
        Matrix<double> votes = estimation.Votes(study.Training);
        SeededRandom random = study.RandomFor(this);
        double Accuracy(double[] trial)
        {
            study.Cancellation.ThrowIfCancellationRequested();
            return estimation.Accuracy(votes, trial);
        }

        double[] offsets = Simplex.Search(
            Accuracy,
            Enumerable.Range(0, RandomStarts)
                .Select(_ => Enumerable.Range(0, PhaseEstimation.OffsetCount).Select(_ => Math.PI * random.NextDouble()).ToArray()),
            [0.3, 0.3, 0.3, 0.3],
            climbs: 3).At;
        Resources resources = Costs with { ProbePhotons = state?.PhotonNumber ?? Costs.ProbePhotons };
        Dictionary<string, double> settings = new()
        {
            ["offset_x_1"] = offsets[0],
            ["offset_x_2"] = offsets[1],
            ["offset_p_1"] = offsets[2],
            ["offset_p_2"] = offsets[3],
        };
        return study.Networks is null
            ? new Outcome(Score.Of(study.Problem.Scoring, estimation.Response(votes, offsets)), resources, settings)
            : NetworkRule.Evaluate(study, random, new BitString(estimation, offsets), [64, 64], resources, settings);
    }

    private sealed record BitString(PhaseEstimation Estimation, double[] Offsets) : IRecordSource
    {
        public int Width => Estimation.Bits;

        public void Draw(Complex alpha, SeededRandom random, Span<float> record) => Estimation.DrawBits(alpha, Offsets, random, record);
    }
}
