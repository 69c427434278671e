namespace Qcds.Lab.Calibration.Results;

/// <param name="Error">One standard deviation; 0 for a value that is chosen, not fitted.</param>
public readonly record struct Measured(double Value, double Error)
{
    public double RelativeError() => Math.Abs(Error / Value);

    public Measured Reciprocal() => new(1 / Value, Error / (Value * Value));

    /// <summary>For the logarithm of a value.</summary>
    public Measured Exponential() => new(Math.Exp(Value), Math.Exp(Value) * Error);

    /// <summary>Within three errors of it.</summary>
    public bool IsConsistentWithZero() => Math.Abs(Value) < 3 * Error;

    public Measured Times(double factor) => new(Value * factor, Error * Math.Abs(factor));

    public Measured Plus(double offset) => this with { Value = Value + offset };
}
