using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Core;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>Shots of any pulse program, as state vectors in the displaced frame.</summary>
internal sealed class FockTrajectories : ITrajectories
{
    /// <summary>The chance that the highest level loses a photon in one step.</summary>
    private const double LargestLossPerStep = 0.03;

    /// <summary>How far the branches may drift in one step, so that the photon number at its ends stands for its middle.</summary>
    private const double LargestDriftPerStep = 0.25;

    private readonly StateVectors _states;
    private readonly SeededRandom _random;

    private double _owedLossSeconds;

    /// <summary>For each lane, the expected number of losses still to pass before its next one.</summary>
    private Vector512<float> _lossBudget;

    /// <param name="states">A workspace, which is reset.</param>
    public FockTrajectories(StateVectors states, ReadOnlySpan<double> detuningsRadiansPerSecond, SeededRandom random)
    {
        (_states, _random) = (states, random);
        LaneDetunings detunings = default;
        for (int lane = 0; lane < ComplexLanes.Count; lane++)
        {
            double detuning = detuningsRadiansPerSecond[lane];
            detunings = new(detunings.RadiansPerSecond.WithElement(lane, (float)detuning), Math.Max(detunings.Largest, Math.Abs(detuning)));
            _lossBudget = _lossBudget.WithElement(lane, (float)random.NextExponential());
        }

        states.Reset(detunings);
    }

    public void Evolve(Interval interval, long from, long to)
    {
        double lossRate = interval.Hamiltonian.FrameDampingPerSecond;
        double driftRate = interval.Hamiltonian.CrossKerrRadiansPerSecond / 2 * _states.Frame.Magnitude;
        while (from < to)
        {
            double longestSeconds = Math.Min(LargestLossPerStep / (lossRate * _states.Levels), LargestDriftPerStep / driftRate);
            long end = from + (long)Math.Clamp(longestSeconds * SampleClock.RateHz, 1, to - from);
            double seconds = (end - from) * SampleClock.PeriodSeconds;

            // The trapezoid rule. A qubit pulse hardly changes the photon number, so its share waits for the next free step.
            _owedLossSeconds += seconds / 2;
            if (!interval.DrivesQubit || _owedLossSeconds > longestSeconds)
            {
                LosePhotons((float)(lossRate * _owedLossSeconds));
                _owedLossSeconds = 0;
            }

            _states.Evolve(interval, from, end);
            _owedLossSeconds += seconds / 2;
            from = end;
        }
    }

    public double ExcitedProbability(int lane) => _states.ExcitedProbabilities()[lane];

    public void Relax(int lane)
    {
        Vector512<float> chosen = Only(lane);
        Vector512<float> scale = Vector512.Create(1 / MathF.Sqrt(_states.Moments().Excited[lane]));
        foreach (ref Level level in _states.Amplitudes)
        {
            level.G = ComplexLanes.Select(chosen, level.E * scale, level.G);
            level.E = ComplexLanes.Select(chosen, default, level.E);
        }
    }

    public void Excite(int lane)
    {
        Vector512<float> chosen = Only(lane);
        (Vector512<float> norm, Vector512<float> excited, _) = _states.Moments();
        Vector512<float> scale = Vector512.Create(1 / MathF.Sqrt(norm[lane] - excited[lane]));
        foreach (ref Level level in _states.Amplitudes)
        {
            level.E = ComplexLanes.Select(chosen, level.G * scale, level.E);
            level.G = ComplexLanes.Select(chosen, default, level.G);
        }
    }

    public void FlipPhase(int lane)
    {
        Vector512<float> sign = Vector512<float>.One.WithElement(lane, -1);
        foreach (ref Level level in _states.Amplitudes)
        {
            level.E *= sign;
        }
    }

    /// <summary>Leaves the qubit in the state that it was found in.</summary>
    public void Project(int lane, bool excited)
    {
        Vector512<float> kept = Vector512<float>.One.WithElement(lane, 0);
        foreach (ref Level level in _states.Amplitudes)
        {
            (excited ? ref level.G : ref level.E) *= kept;
        }

        _states.Normalise();
    }

    private static Vector512<float> Only(int lane) => Vector512.Equals(Vector512<float>.Indices, Vector512.Create<float>(lane));

    /// <summary>Applies a in the lanes whose turn has come and exp(−loss × n/2) in all, and restores the norms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LosePhotons(float loss)
    {
        (Vector512<float> norm, _, Vector512<float> photons) = _states.Moments();
        _lossBudget -= photons / norm * loss;
        Vector512<float> jumping = Vector512.LessThan(_lossBudget, Vector512<float>.Zero);
        Span<Level> levels = _states.Amplitudes;
        if (jumping.ExtractMostSignificantBits() is not 0 and ulong lanes)
        {
            for (int n = 1; n < levels.Length; n++)
            {
                Vector512<float> root = Vector512.Create(LevelOperator.Roots[n]);
                levels[n - 1].G = ComplexLanes.Select(jumping, levels[n].G * root, levels[n - 1].G);
                levels[n - 1].E = ComplexLanes.Select(jumping, levels[n].E * root, levels[n - 1].E);
            }

            norm = Vector512.ConditionalSelect(jumping, photons, norm);
            for (; lanes != 0; lanes &= lanes - 1)
            {
                _lossBudget = _lossBudget.WithElement(BitOperations.TrailingZeroCount(lanes), (float)_random.NextExponential());
            }
        }

        Vector512<float> scale = Vector512<float>.One / Vector512.Sqrt(norm);
        float perPhoton = MathF.Exp(-loss / 2);
        foreach (ref Level level in levels)
        {
            level.G *= scale;
            level.E *= scale;
            scale *= perPhoton;
        }
    }
}
