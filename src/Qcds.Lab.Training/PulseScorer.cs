using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training;

/// <summary>Scores many circuits on the same points under the pulse model, at a cutoff that holds them. For one caller at a time.</summary>
public sealed class PulseScorer(IReadOnlyList<WeightedPoint> points, DeviceParameters device, CancellationToken cancellation = default)
{
    private readonly Objective _objective = new(new PulseModel(points, device, tolerance: 1e-5), LeakageLimit: 3e-4);
    private readonly Descent _descent = new(new AdjointEngine(), threads: 1, cancellation: cancellation);

    /// <summary>The cutoff that the circuits so far have needed.</summary>
    private int _levels = Candidate.LeastLevels;

    public Evaluation Evaluate(Circuit circuit)
    {
        (Candidate held, Evaluation evaluation) =
            _descent.Score(_objective, new Candidate(GateLayout.Of(circuit), GateLayout.Flatten(circuit), _levels));
        _levels = held.Levels;
        return evaluation;
    }

    /// <summary>By each point's index.</summary>
    public double[] ExcitedProbability(Circuit circuit)
    {
        Evaluate(circuit);
        double[] excited = new double[points.Count];
        _objective.Model.Evaluator(GateLayout.Of(circuit), _levels, threads: 1, cancellation)
            .Evaluate(GateLayout.Flatten(circuit), [], excited: excited);
        return excited;
    }
}
