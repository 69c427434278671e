using Qcds.Lab.Baselines.Networks;
using TorchSharp;
using TorchSharp.Modules;

namespace Qcds.Lab.Torch;

/// <summary>
/// The paper's networks, which are too small to gain from a GPU. It names no activation. The first hidden layer here is a sine and
/// the others are ReLU: with ReLU throughout, the network ends 3 points below the Bayes rule on the spiral of 3.5 turns.
/// </summary>
internal sealed class TorchPerceptronEngine : IPerceptronEngine
{
    public TorchPerceptronEngine() => TorchDevice.Open(cuda: false, "classifier");

    public IPerceptron Create(IReadOnlyList<int> widths, Random random) => new Perceptron(widths, random);

    private sealed class Perceptron : IPerceptron
    {
        private readonly int _inputs;
        private readonly (Parameter Weights, Parameter Biases)[] _layers;
        private readonly AdamOptimiser _adam;

        public Perceptron(IReadOnlyList<int> widths, Random random)
        {
            // PyTorch's usual start, but from our generator: its own is shared by the whole process.
            Parameter Uniform(int inputs, params long[] shape)
            {
                float[] values = new float[shape.Aggregate((product, length) => product * length)];
                using torch.Tensor start =
                    torch.tensor(Array.ConvertAll(values, _ => (float)(((2 * random.NextDouble()) - 1) / Math.Sqrt(inputs))), shape);
                return new Parameter(start);
            }

            _inputs = widths[0];
            _layers = [.. widths.Zip(widths.Skip(1), (inputs, outputs) => (Uniform(inputs, outputs, inputs), Uniform(inputs, outputs)))];
            _adam = new AdamOptimiser([.. Parameters]);
        }

        public int ParameterCount => (int)Parameters.Sum(parameter => parameter.NumberOfElements);

        private IEnumerable<Parameter> Parameters => _layers.SelectMany(layer => (Parameter[])[layer.Weights, layer.Biases]);

        public void Learn(float[] records, long[] labels, double rate)
        {
            using DisposeScope scope = torch.NewDisposeScope();
            _adam.Descend(torch.nn.functional.cross_entropy(Logits(records), torch.tensor(labels)), rate);
        }

        public long[] Decide(float[] records)
        {
            using DisposeScope scope = torch.NewDisposeScope();
            using IDisposable frozen = torch.no_grad();
            return [.. Logits(records).argmax(1).data<long>()];
        }

        public void Dispose()
        {
            _adam.Dispose();
            Parameters.ToList().ForEach(parameter => parameter.Dispose());
        }

        private torch.Tensor Logits(float[] records)
        {
            torch.Tensor signal = torch.tensor(records).reshape(-1, _inputs);
            foreach ((int index, (Parameter weights, Parameter biases)) in _layers.Index())
            {
                signal = torch.nn.functional.linear(index == 0 ? signal : index == 1 ? signal.sin() : signal.relu(), weights, biases);
            }

            return signal;
        }
    }
}
