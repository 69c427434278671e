using System.Runtime.CompilerServices;
using Qcds.Lab.Core;

namespace Qcds.Lab.Training.Optimisers;

/// <summary>Returns the value to minimise, and fills in its gradient.</summary>
public delegate double Loss(ReadOnlySpan<double> variables, Span<double> gradient);

/// <summary>
/// Quasi-Newton descent with a full inverse Hessian, for up to a few thousand variables that are angles or of like size.
/// MathNet's minimisers run to the end or throw; this one stops at a count of evaluations, can go on from there, and allocates
/// nothing as it runs.
/// </summary>
public sealed class Bfgs(int size)
{
    private const double SufficientDecrease = 1e-4;
    private const double LongestStep = 1;
    private const int MostBacktracks = 5;

    /// <summary>The descent has converged when this many steps together gain less than the tolerance.</summary>
    private const int StallSteps = 8;

    private readonly double[] _inverseHessian = new double[size * size];
    private readonly double[] _variables = new double[size];
    private readonly double[] _gradient = new double[size];
    private readonly double[] _trial = new double[size];
    private readonly double[] _trialGradient = new double[size];
    private readonly double[] _step = new double[size];
    private readonly double[] _change = new double[size];
    private readonly double[] _product = new double[size];
    private readonly double[] _recent = new double[StallSteps];
    private int _steps;
    private bool _stuck;

    /// <summary>The best point so far.</summary>
    public ReadOnlySpan<double> Variables => _variables;

    public double Value { get; private set; }

    /// <summary>Since <see cref="Start"/>.</summary>
    public int Evaluations { get; private set; }

    public void Start(Loss loss, ReadOnlySpan<double> variables)
    {
        variables.CopyTo(_variables);
        (Value, Evaluations, _steps, _stuck) = (loss(_variables, _gradient), 1, 0, false);
        SetInverseHessian(0.3 / Math.Max(Math.Sqrt(Dot(_gradient, _gradient)), 1e-9));
    }

    /// <summary>Goes on from the same point, and with the curvature learnt so far, after the loss has changed a little.</summary>
    public void Resume(Loss loss)
    {
        (Value, _stuck) = (loss(_variables, _gradient), false);
        Array.Fill(_recent, double.PositiveInfinity);
        Evaluations++;
    }

    /// <summary>Steps until <see cref="Evaluations"/> reaches the limit, give or take one line search.</summary>
    /// <returns>Whether it stopped because it had converged.</returns>
    public bool Descend(Loss loss, int evaluationLimit, double tolerance)
    {
        while (!_stuck && (_steps < StallSteps || _recent[_steps % StallSteps] - Value > tolerance))
        {
            if (Evaluations >= evaluationLimit)
            {
                return false;
            }

            _recent[_steps % StallSteps] = Value;
            _stuck = !TryStep(loss);
            _steps++;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        // Four running sums in a fixed order: as fast as vectors here, and the same on every machine.
        (double a, double b, double c, double d) = (0, 0, 0, 0);
        int i = 0;
        for (; i + 3 < left.Length; i += 4)
        {
            a += left[i] * right[i];
            b += left[i + 1] * right[i + 1];
            c += left[i + 2] * right[i + 2];
            d += left[i + 3] * right[i + 3];
        }

        for (; i < left.Length; i++)
        {
            a += left[i] * right[i];
        }

        return a + b + c + d;
    }

    private bool TryStep(Loss loss)
    {
        Multiply(_gradient, _step);
        double slope = Dot(_gradient, _step);
        double length = 1;
        foreach (double move in _step)
        {
            length = Math.Min(length, LongestStep / Math.Abs(move));
        }

        for (int backtrack = 0; backtrack <= MostBacktracks && slope > 0; backtrack++)
        {
            _variables.CopyTo(_trial, 0);
            Spans.AddScaled(_trial, _step, -length);
            double value = loss(_trial, _trialGradient);
            Evaluations++;
            if (value <= Value - (SufficientDecrease * length * slope))
            {
                Accept(value);
                return true;
            }

            // The minimum of the parabola through what is known along the line.
            double minimum = slope * length / (2 * (value - Value + (slope * length)));
            length *= minimum > 0.1 ? Math.Min(minimum, 0.5) : 0.1;
        }

        return false;
    }

    private void Accept(double value)
    {
        for (int i = 0; i < size; i++)
        {
            (_step[i], _change[i]) = (_trial[i] - _variables[i], _trialGradient[i] - _gradient[i]);
        }

        _trial.CopyTo(_variables, 0);
        _trialGradient.CopyTo(_gradient, 0);
        Value = value;
        double curvature = Dot(_step, _change);
        if (curvature <= 1e-8 * Math.Sqrt(Dot(_step, _step) * Dot(_change, _change)))
        {
            // The loss curves downward here, which BFGS cannot represent; longer steps get out of it.
            Spans.AddScaled(_inverseHessian, _inverseHessian, 0.5);
            return;
        }

        if (_steps == 0)
        {
            SetInverseHessian(Dot(_step, _step) / curvature);
        }

        Multiply(_change, _product);
        double expected = Dot(_change, _product);
        for (int row = 0; row < size; row++)
        {
            Span<double> entries = _inverseHessian.AsSpan(row * size, size);
            Spans.AddScaled(entries, _step, (((1 + (expected / curvature)) * _step[row]) - _product[row]) / curvature);
            Spans.AddScaled(entries, _product, -_step[row] / curvature);
        }
    }

    private void Multiply(double[] vector, double[] product)
    {
        for (int row = 0; row < size; row++)
        {
            product[row] = Dot(_inverseHessian.AsSpan(row * size, size), vector);
        }
    }

    private void SetInverseHessian(double diagonal)
    {
        Array.Clear(_inverseHessian);
        for (int i = 0; i < size; i++)
        {
            _inverseHessian[(i * size) + i] = diagonal;
        }
    }
}
