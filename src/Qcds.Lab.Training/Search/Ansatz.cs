using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training.Search;

/// <summary>
/// A family of circuits: a layout, and for each of its numbers a range, which may be one value or unbounded. It maps the
/// unconstrained variables that an optimiser moves onto the gates.
/// </summary>
public sealed class Ansatz
{
    private readonly (double Low, double High)[] _ranges;

    /// <summary>For each variable, its gate.</summary>
    private readonly int[] _free;

    /// <summary>Every angle is free, with θ within ±π, and every |β| is fixed.</summary>
    public Ansatz(GateLayout layout, double betaMagnitude)
    {
        (Layout, _ranges) = (layout, [.. Enumerable.Range(0, layout.Length).Select(gate => StandardRange(gate, betaMagnitude))]);
        _free = [.. Enumerable.Range(0, layout.Length).Where(gate => _ranges[gate].Low < _ranges[gate].High)];
    }

    public GateLayout Layout { get; }

    public int VariableCount => _free.Length;

    /// <summary>A bounded number is drawn from the middle of the upper half of its range, which for θ is around π/2.</summary>
    public double Draw(int gate, Random random) => _ranges[gate] is var (low, high) && double.IsFinite(low)
        ? high - ((high - low) * (0.25 + (0.3 * (random.NextDouble() - 0.5))))
        : Math.Tau * random.NextDouble();

    public double[] Draw(Random random) => [.. Enumerable.Range(0, Layout.Length).Select(gate => Draw(gate, random))];

    /// <summary>A bounded number is the sine of its variable, scaled so that in mid-range the two move alike.</summary>
    public void ToGates(ReadOnlySpan<double> variables, Span<double> gates)
    {
        for (int gate = 0; gate < gates.Length; gate++)
        {
            gates[gate] = _ranges[gate].Low;
        }

        for (int i = 0; i < _free.Length; i++)
        {
            (double centre, double reach) = Bounds(i);
            gates[_free[i]] = double.IsFinite(reach) ? centre + (reach * Math.Sin(variables[i] / reach)) : variables[i];
        }
    }

    /// <summary>A number on or past its bound starts just inside, where its derivative is not zero.</summary>
    public void ToVariables(ReadOnlySpan<double> gates, Span<double> variables)
    {
        const double Inside = 0.9999;
        for (int i = 0; i < _free.Length; i++)
        {
            (double centre, double reach) = Bounds(i);
            double gate = gates[_free[i]];
            variables[i] = double.IsFinite(reach) ? reach * Math.Asin(Math.Clamp((gate - centre) / reach, -Inside, Inside)) : gate;
        }
    }

    /// <summary>The chain rule, from the gradient of a score by the gates to that of its negative by the variables.</summary>
    public void ToLossGradient(ReadOnlySpan<double> variables, ReadOnlySpan<double> byGate, Span<double> byVariable)
    {
        for (int i = 0; i < _free.Length; i++)
        {
            byVariable[i] = -byGate[_free[i]] * Math.Cos(variables[i] / Bounds(i).Reach);
        }
    }

    private static (double Low, double High) StandardRange(int gate, double betaMagnitude) => (gate % GateLayout.PerLayer) switch
    {
        GateLayout.Theta => (-Math.PI, Math.PI),
        GateLayout.BetaMagnitude => (betaMagnitude, betaMagnitude),
        _ => (double.NegativeInfinity, double.PositiveInfinity),
    };

    private (double Centre, double Reach) Bounds(int variable) =>
        _ranges[_free[variable]] is var (low, high) ? ((high + low) / 2, (high - low) / 2) : default;
}
