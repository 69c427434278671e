using TorchSharp;
using static TorchSharp.torch;

namespace Qcds.Lab.Torch;

/// <summary>Adam with PyTorch's defaults. TorchSharp's own is unsafe; see <see cref="Arithmetic"/>.</summary>
internal sealed class AdamOptimiser(Tensor[] parameters) : IDisposable
{
    private const double MeanDecay = 0.9;
    private const double SquareDecay = 0.999;
    private const double Epsilon = 1e-8;

    private readonly Tensor[] _means = Array.ConvertAll(parameters, parameter => zeros_like(parameter));
    private readonly Tensor[] _squares = Array.ConvertAll(parameters, parameter => zeros_like(parameter));
    private int _steps;

    public void Descend(Tensor loss, double rate)
    {
        using DisposeScope scope = NewDisposeScope();
        IList<Tensor> slopes = autograd.grad([loss], parameters);
        using IDisposable frozen = no_grad();
        _steps++;
        foreach ((int index, Tensor slope) in slopes.Index())
        {
            Tensor mean = Blend(_means[index], slope, MeanDecay);
            Tensor meanSquare = Blend(_squares[index], slope * slope, SquareDecay);
            parameters[index].copy_(parameters[index] - (mean.Times(rate) / meanSquare.sqrt().Plus(Epsilon)));
        }
    }

    public void Dispose() => Array.ForEach([.. _means, .. _squares], moment => moment.Dispose());

    /// <summary>Updates a running average in place, and returns it without the bias of its start at zero.</summary>
    private Tensor Blend(Tensor average, Tensor latest, double decay) =>
        average.copy_(average.Times(decay).Plus(latest.Times(1 - decay))).Times(1 / (1 - Math.Pow(decay, _steps)));
}
