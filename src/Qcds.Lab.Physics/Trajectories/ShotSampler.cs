using Qcds.Lab.Core;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>Draws the qubit's state at the end of a shot by quantum trajectories, sixteen shots at a time. One for each thread.</summary>
internal sealed class ShotSampler
{
    public const int ShotsPerDraw = ComplexLanes.Count;

    /// <summary>Moves Pe by under 1e-4, which would take 1e8 shots of one point to see.</summary>
    private const float EmptyPopulation = 1e-7f;

    private readonly StateVectors _workspace = new(EmptyPopulation);

    /// <param name="intervals">Decoded with <see cref="Hamiltonian.ForTrajectories"/>.</param>
    /// <param name="excited">Receives <see cref="ShotsPerDraw"/> outcomes.</param>
    public void Draw(List<Interval> intervals, Decoherence rates, SeededRandom random, Span<bool> excited)
    {
        int firstPulse = intervals.FindIndex(interval => interval.Qubit is not null);
        int afterPulses = intervals.FindLastIndex(interval => interval.Qubit is not null) + 1;
        if (firstPulse < 0)
        {
            excited.Clear();
            return;
        }

        Span<double> detunings = stackalloc double[ShotsPerDraw];
        foreach (ref double detuning in detunings)
        {
            detuning = rates.SlowDetuningRadiansPerSecond * random.NextGaussian();
        }

        bool pushedLater = intervals.FindIndex(firstPulse, afterPulses - firstPulse, interval => interval.Push is not null) >= 0;
        ITrajectories shots = pushedLater
            ? new FockTrajectories(_workspace, detunings, random)
            : new PhotonNumberTrajectories(intervals[..firstPulse], detunings, random);
        Run(shots, intervals[(pushedLater ? 0 : firstPulse)..afterPulses], rates, random);

        // After the last qubit pulse only relaxation can change the outcome.
        double survival = Math.Exp(-rates.RelaxationPerSecond * intervals.Skip(afterPulses).Sum(interval => interval.Seconds));
        for (int lane = 0; lane < ShotsPerDraw; lane++)
        {
            excited[lane] = random.NextDouble() < shots.ExcitedProbability(lane) * survival;
        }
    }

    /// <summary>
    /// Jumps are proposed at a constant rate, each for one lane, and a relaxation is accepted with that lane's Pe.
    /// So their times are exact to the sample without knowing the state in advance.
    /// </summary>
    private static void Run(ITrajectories shots, List<Interval> intervals, Decoherence rates, SeededRandom random)
    {
        double rate = rates.RelaxationPerSecond + rates.PhaseFlipPerSecond;
        double meanSamplesApart = SampleClock.RateHz / (rate * ShotsPerDraw);
        double nextProposal = meanSamplesApart * random.NextExponential();
        foreach (Interval interval in intervals)
        {
            long reached = 0;
            for (; nextProposal < interval.LengthSamples; nextProposal += meanSamplesApart * random.NextExponential())
            {
                long sample = (long)Math.Round(nextProposal);
                shots.Evolve(interval, reached, sample);
                reached = sample;

                int lane = random.Next(ShotsPerDraw);
                if (random.NextDouble() * rate < rates.PhaseFlipPerSecond)
                {
                    shots.FlipPhase(lane);
                }
                else if (random.NextDouble() < shots.ExcitedProbability(lane))
                {
                    shots.Relax(lane);
                }
            }

            shots.Evolve(interval, reached, interval.LengthSamples);
            shots.Finish(interval);
            nextProposal -= interval.LengthSamples;
        }
    }
}
