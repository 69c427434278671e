using Qcds.Lab.Core;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>Draws the qubit's state at the end of a shot by quantum trajectories, sixteen shots at a time. One for each thread.</summary>
public sealed class ShotSampler
{
    public const int ShotsPerDraw = ComplexLanes.Count;

    /// <summary>Moves Pe by under 1e-4, which would take 1e8 shots of one point to see.</summary>
    internal const float EmptyPopulation = 1e-7f;

    private readonly StateVectors _workspace = new(EmptyPopulation, Resolution.Medium);

    /// <param name="intervals">Decoded with <see cref="Hamiltonian.ForTrajectories"/>.</param>
    /// <param name="excited">Receives <see cref="ShotsPerDraw"/> outcomes.</param>
    public void Draw(List<Interval> intervals, Decoherence rates, SeededRandom random, Span<bool> excited)
    {
        int firstPulse = intervals.FindIndex(interval => interval.DrivesQubit);
        int afterPulses = intervals.FindLastIndex(interval => interval.DrivesQubit) + 1;
        if (firstPulse < 0)
        {
            foreach (ref bool outcome in excited)
            {
                outcome = rates.DrawsExcited(random);
            }

            return;
        }

        Span<double> detunings = stackalloc double[ShotsPerDraw];
        DrawDetunings(detunings, rates, random);
        bool needsFockStates = intervals.FindIndex(firstPulse, afterPulses - firstPulse, interval => interval.DrivesOscillator) >= 0
            || !PhotonNumberTrajectories.CanTake(intervals[..firstPulse], rates);
        ITrajectories shots = needsFockStates
            ? new FockTrajectories(_workspace, detunings, random)
            : new PhotonNumberTrajectories(intervals[..firstPulse], detunings, random);
        for (int lane = 0; lane < ShotsPerDraw; lane++)
        {
            if (rates.DrawsExcited(random))
            {
                shots.Excite(lane);
            }
        }

        Run(shots, ShotsPerDraw, intervals[(needsFockStates ? 0 : firstPulse)..afterPulses], rates, random);

        // After the last qubit pulse only the return to equilibrium can change the outcome.
        double survival = Math.Exp(-rates.RelaxationPerSecond * intervals.Skip(afterPulses).Sum(interval => interval.Seconds));
        for (int lane = 0; lane < ShotsPerDraw; lane++)
        {
            excited[lane] = random.NextDouble() < (shots.ExcitedProbability(lane) * survival) + (rates.ThermalPopulation * (1 - survival));
        }
    }

    internal static void DrawDetunings(Span<double> radiansPerSecond, Decoherence rates, SeededRandom random)
    {
        foreach (ref double detuning in radiansPerSecond)
        {
            detuning = rates.SlowDetuningRadiansPerSecond * random.NextGaussian();
        }
    }

    /// <summary>
    /// Jumps are proposed at a constant rate, each for one lane, and accepted with the population of the state that they leave.
    /// So their times are exact to the sample without knowing the state in advance.
    /// </summary>
    /// <param name="lanes">How many of the first lanes are in use.</param>
    internal static void Run(ITrajectories shots, int lanes, List<Interval> intervals, Decoherence rates, SeededRandom random)
    {
        double rate = rates.RelaxationPerSecond + rates.PhaseFlipPerSecond;
        double meanSamplesApart = SampleClock.RateHz / (rate * lanes);
        double nextProposal = meanSamplesApart * random.NextExponential();
        foreach (Interval interval in intervals)
        {
            long reached = 0;
            for (; nextProposal < interval.LengthSamples; nextProposal += meanSamplesApart * random.NextExponential())
            {
                long sample = (long)Math.Round(nextProposal);
                shots.Evolve(interval, reached, sample);
                reached = sample;

                int lane = random.Next(lanes);
                double kind = random.NextDouble() * rate;
                if (kind < rates.PhaseFlipPerSecond)
                {
                    shots.FlipPhase(lane);
                }
                else if (kind < rates.PhaseFlipPerSecond + (rates.RelaxationPerSecond * rates.ThermalPopulation))
                {
                    if (random.NextDouble() >= shots.ExcitedProbability(lane))
                    {
                        shots.Excite(lane);
                    }
                }
                else if (random.NextDouble() < shots.ExcitedProbability(lane))
                {
                    shots.Relax(lane);
                }
            }

            shots.Evolve(interval, reached, interval.LengthSamples);
            nextProposal -= interval.LengthSamples;
        }
    }
}
