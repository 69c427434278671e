using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training;

/// <summary>A way to compute the pulse model's accuracy and its gradient. Every recipe runs on any engine.</summary>
public interface IEngine
{
    /// <summary>True for an engine that fills the machine with one evaluation, so that candidates take turns.</summary>
    bool HasOwnThreads { get; }

    /// <param name="threads">0 for one a core.</param>
    /// <param name="cancellation">Makes the evaluator throw, also in the middle of an evaluation.</param>
    IEvaluator Evaluator(PulseModel model, GateLayout layout, int levels, int threads, CancellationToken cancellation = default);
}

/// <summary>The default engine: hand-written adjoint sweeps on the CPU.</summary>
internal sealed class AdjointEngine : IEngine
{
    public bool HasOwnThreads => false;

    public IEvaluator Evaluator(PulseModel model, GateLayout layout, int levels, int threads, CancellationToken cancellation = default) =>
        model.Evaluator(layout, levels, threads, cancellation);
}
