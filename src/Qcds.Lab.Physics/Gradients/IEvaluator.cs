namespace Qcds.Lab.Physics.Gradients;

/// <param name="Accuracy">What leaks through the cutoff counts as a wrong answer.</param>
/// <param name="PhotonNumber">Of the probe state.</param>
/// <param name="Leakage">The population lost through the cutoff, weighted as the accuracy is.</param>
public readonly record struct Evaluation(double Accuracy, double PhotonNumber, double Leakage);

/// <summary>Scores circuits of one layout under one model, at one cutoff.</summary>
public interface IEvaluator
{
    /// <param name="gates">In the layout's order, with each |θ| at most π.</param>
    /// <param name="gradient">Receives the gradient of accuracy − penalty × photon number; empty to skip it.</param>
    /// <param name="excited">Receives Pe for each point, if given.</param>
    Evaluation Evaluate(ReadOnlySpan<double> gates, Span<double> gradient, double photonPenalty = 0, double[]? excited = null);
}
