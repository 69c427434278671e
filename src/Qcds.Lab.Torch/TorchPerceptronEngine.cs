using Qcds.Lab.Baselines.Networks;
using Qcds.Lab.Training.Optimisers;
using TorchSharp;

namespace Qcds.Lab.Torch;

/// <summary>
/// The paper's networks, which are too small to gain from a GPU. It names no activation. The first hidden layer here is a sine and
/// the others are ReLU: with ReLU throughout, the network ends 3 points below the Bayes rule on the spiral of 3.5 turns.
/// </summary>
internal sealed class TorchPerceptronEngine : IPerceptronEngine
{
    public TorchPerceptronEngine() => TorchDevice.Open(cuda: false, "classifier");

    public IPerceptron Create(IReadOnlyList<int> widths, Random random) => new Perceptron(widths, random);

    /// <summary>TorchSharp gives only the gradient, since its own Adam is unsafe; see <see cref="Arithmetic"/>.</summary>
    private sealed class Perceptron : IPerceptron
    {
        private readonly (int Inputs, int Outputs)[] _layers;

        /// <summary>Layer by layer: the weights, then the biases.</summary>
        private readonly double[] _parameters;

        private readonly Adam _adam;

        public Perceptron(IReadOnlyList<int> widths, Random random)
        {
            _layers = [.. widths.Zip(widths.Skip(1))];

            // PyTorch's usual start, but from our generator: its own is shared by the whole process.
            _parameters =
            [
                .. from layer in _layers
                   from _ in Enumerable.Range(0, (layer.Inputs + 1) * layer.Outputs)
                   select ((2 * random.NextDouble()) - 1) / Math.Sqrt(layer.Inputs),
            ];
            _adam = new Adam(_parameters.Length);
        }

        public int ParameterCount => _parameters.Length;

        public void Learn(float[] records, long[] labels, double rate)
        {
            using DisposeScope scope = torch.NewDisposeScope();
            torch.Tensor parameters = torch.tensor(_parameters, requires_grad: true);
            torch.nn.functional.cross_entropy(Logits(parameters, records), torch.tensor(labels)).backward();
            _adam.Step(_parameters, parameters.grad!.data<double>().ToArray(), rate);
        }

        public long[] Decide(float[] records)
        {
            using DisposeScope scope = torch.NewDisposeScope();
            return [.. Logits(torch.tensor(_parameters), records).argmax(1).data<long>()];
        }

        private torch.Tensor Logits(torch.Tensor parameters, float[] records)
        {
            torch.Tensor[] parts = parameters.to(torch.ScalarType.Float32)
                .split([.. _layers.SelectMany(layer => (long[])[layer.Inputs * layer.Outputs, layer.Outputs])]);
            torch.Tensor signal = torch.tensor(records).reshape(-1, _layers[0].Inputs);
            foreach ((int index, (int inputs, int outputs)) in _layers.Index())
            {
                (torch.Tensor weights, torch.Tensor biases) = (parts[2 * index].reshape(outputs, inputs), parts[(2 * index) + 1]);
                signal = torch.nn.functional.linear(index == 0 ? signal : index == 1 ? signal.sin() : signal.relu(), weights, biases);
            }

            return signal;
        }
    }
}
