using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Optimisers;

namespace Qcds.Lab.Baselines.Snap;

/// <summary>
/// One SNAP sensor under training. It has thousands of phases, too many for a full Hessian and enough to learn any fixed sample
/// by heart, so it takes Adam steps on fresh batches. A level's phases stay 0 until it is put under control.
/// </summary>
internal sealed class SnapTraining(
    SnapModel model, SnapLayout layout, WeightedPoint[] points, WeightedPoint[] coreset, Random random, CancellationToken cancellation)
{
    private const int Batch = 64;

    private readonly double[] _gradient = new double[layout.Length];

    private readonly bool[] _isFree =
        [.. Enumerable.Range(0, layout.Length).Select(index => index % layout.PerLayer < SnapLayout.FirstPhase)];

    public double[] Parameters { get; } =
        [.. Enumerable.Range(0, layout.Length).Select(index =>
            index % layout.PerLayer < SnapLayout.FirstPhase ? Math.Tau * random.NextDouble() : 0)];

    /// <summary>The levels under control, for each branch.</summary>
    public IReadOnlyList<List<int>> Controlled { get; } = [.. Enumerable.Range(0, layout.Branches).Select(_ => new List<int>())];

    /// <summary>The accuracy above ½ on the coreset points.</summary>
    public double Gain => model.Gain(Parameters, coreset, _gradient, cancellation);

    public void ControlAllLevels()
    {
        for (int branch = 0; branch < layout.Branches; branch++)
        {
            for (int level = 0; level < layout.Phases; level++)
            {
                Control(branch, level);
            }
        }
    }

    /// <summary>Adds to each branch the level whose phases would raise the accuracy fastest.</summary>
    public void ControlSteepestLevel()
    {
        model.Gain(Parameters, coreset, _gradient, cancellation);
        for (int branch = 0; branch < layout.Branches; branch++)
        {
            Control(branch, Enumerable.Range(0, layout.Phases)
                .Except(Controlled[branch])
                .MaxBy(level => layout.PhasesOf(branch, level).Sum(index => _gradient[index] * _gradient[index])));
        }
    }

    public void Descend(int steps, double rate)
    {
        Adam adam = new(layout.Length);
        for (int step = 0; step < steps; step++)
        {
            IEnumerable<WeightedPoint> batch =
                points.Length <= Batch ? points : Enumerable.Range(0, Batch).Select(_ => points[random.Next(points.Length)]);
            model.Gain(Parameters, batch, _gradient, cancellation);
            for (int index = 0; index < _gradient.Length; index++)
            {
                // Scaled up to the whole training set, or it would drown in Adam's ε.
                _gradient[index] *= _isFree[index] ? -(double)points.Length / Batch : 0;
            }

            adam.Step(Parameters, _gradient, rate);
        }
    }

    private void Control(int branch, int level)
    {
        Controlled[branch].Add(level);
        foreach (int index in layout.PhasesOf(branch, level))
        {
            _isFree[index] = true;
        }
    }
}
