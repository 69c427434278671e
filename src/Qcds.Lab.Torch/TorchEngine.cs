using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training;
using TorchSharp;

namespace Qcds.Lab.Torch;

/// <summary>The pulse model under autograd. <see cref="OptionalTorch"/> finds this class by its name.</summary>
internal sealed class TorchEngine(bool cuda) : IEngine
{
    private readonly torch.Device _device = TorchDevice.Open(cuda, "engine");

    public bool HasOwnThreads => true;

    public IEvaluator Evaluator(PulseModel model, GateLayout layout, int levels, int threads, CancellationToken cancellation = default)
    {
        // The scope only keeps the set-up's tensors alive while they are in use; see Arithmetic.
        using DisposeScope scope = torch.NewDisposeScope();
        AutogradEvaluator evaluator = new(model, layout, levels, _device) { Cancellation = cancellation };
        scope.Detach(scope.DisposablesView.ToList());
        return evaluator;
    }
}
