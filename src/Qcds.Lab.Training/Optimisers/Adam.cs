namespace Qcds.Lab.Training.Optimisers;

/// <summary>Adam (Kingma and Ba, arXiv:1412.6980) with its usual constants.</summary>
public sealed class Adam(int size)
{
    private const double MeanDecay = 0.9;
    private const double SquareDecay = 0.999;
    private const double Epsilon = 1e-8;

    private readonly double[] _mean = new double[size];
    private readonly double[] _square = new double[size];
    private int _steps;

    public void Step(Span<double> variables, ReadOnlySpan<double> lossGradient, double learningRate)
    {
        _steps++;
        (double meanWeight, double squareWeight) = (1 - Math.Pow(MeanDecay, _steps), 1 - Math.Pow(SquareDecay, _steps));
        for (int i = 0; i < size; i++)
        {
            _mean[i] = double.Lerp(lossGradient[i], _mean[i], MeanDecay);
            _square[i] = double.Lerp(lossGradient[i] * lossGradient[i], _square[i], SquareDecay);
            variables[i] -= learningRate * (_mean[i] / meanWeight) / (Math.Sqrt(_square[i] / squareWeight) + Epsilon);
        }
    }
}
