using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Pulses.Reset;

/// <summary>Swaps, and the waits in which the qubit loses what they gave it.</summary>
/// <param name="WaitSeconds">Before each swap, and last the one after them all.</param>
internal sealed record ResetSchedule(IReadOnlyList<SidebandSwap> Swaps, IReadOnlyList<double> WaitSeconds)
{
    private const int MostSwaps = 24;
    private const int Sweeps = 5;

    /// <summary>A reset's last photons go at about this many qubit lifetimes for each factor e, which sets the price of time.</summary>
    private const double LifetimesPerFactorE = 4;

    /// <summary>The waits to choose from, in qubit lifetimes.</summary>
    private static readonly double[] WaitLifetimes = [0.7, 0.85, 1, 1.2, 1.4, 1.7, 2, 2.5];

    public double Seconds => WaitSeconds.Sum() + Swaps.Sum(swap => swap.Seconds);

    /// <summary>The shortest that we find which takes <paramref name="photons"/> down to <paramref name="leftPhotons"/>.</summary>
    /// <param name="swaps">Those to choose from.</param>
    public static ResetSchedule For(double photons, double leftPhotons, IReadOnlyList<SidebandSwap> swaps, DeviceModel model)
    {
        RateModel rates = new(model);
        double lifetime = model.T1Us * 1e-6;
        Choice<double>[] waits = [.. WaitLifetimes.Select(each => new Choice<double>(each * lifetime, rates.Wait(each * lifetime)))];
        Choice<SidebandSwap>[] turns = [.. swaps.Select(swap => new Choice<SidebandSwap>(swap, rates.Swap(swap)))];
        Matrix<double> lastStep = rates.Wait(LastStepSeconds(model));
        Vector<double> start = RateModel.Start(photons);

        // The last wait makes up whatever the swaps leave to do.
        ResetSchedule Finished(IReadOnlyList<Round> rounds)
        {
            Vector<double> state = rounds.Aggregate(start, (before, round) => round.Swap.Matrix * (round.Wait.Matrix * before));
            int steps = 0;
            for (; steps == 0 || rates.Cost * state > leftPhotons; steps++)
            {
                state = lastStep * state;
            }

            return new([.. rounds.Select(round => round.Swap.Value)], [.. rounds.Select(round => round.Wait.Value), steps * LastStepSeconds(model)]);
        }

        double costPerSecond = leftPhotons / (LifetimesPerFactorE * lifetime);
        Vector<double> costAtEnd = rates.Cost * rates.Wait(LifetimesPerFactorE * lifetime);
        ResetSchedule best = Finished([]);
        List<Round> rounds = [];
        for (int sinceBest = 0; rounds.Count < MostSwaps && sinceBest < 2; sinceBest++)
        {
            rounds.Insert(0, rounds.Count > 0 ? rounds[0] : new Round(waits[^1], turns[0]));
            for (int sweep = 0; sweep < Sweeps && Improve(rounds, start, costAtEnd, costPerSecond, waits, turns);)
            {
                sweep++;
            }

            ResetSchedule schedule = Finished(rounds);
            (best, sinceBest) = schedule.Seconds < best.Seconds ? (schedule, -1) : (best, sinceBest);
        }

        return best;
    }

    private static double LastStepSeconds(DeviceModel model) => Math.Max(model.T1Us / 8, model.OscillatorT1Us / 64) * 1e-6;

    /// <summary>
    /// One sweep of coordinate descent. The cost that each state will come to is carried back through the later rounds, so a round's
    /// choices are compared without playing those again.
    /// </summary>
    /// <returns>Whether anything changed.</returns>
    private static bool Improve(
        List<Round> rounds,
        Vector<double> state,
        Vector<double> costAtEnd,
        double costPerSecond,
        Choice<double>[] waits,
        Choice<SidebandSwap>[] swaps)
    {
        Stack<Vector<double>> costAfter = new([costAtEnd]);
        for (int index = rounds.Count - 1; index > 0; index--)
        {
            costAfter.Push(costAfter.Peek() * rounds[index].Swap.Matrix * rounds[index].Wait.Matrix);
        }

        bool changed = false;
        for (int index = 0; index < rounds.Count; index++)
        {
            Vector<double> cost = costAfter.Pop();
            Vector<double>[] costBefore = Array.ConvertAll(swaps, swap => cost * swap.Matrix);
            (Round round, _) = (
                from wait in waits
                let waited = wait.Matrix * state
                from swap in swaps.Index()
                select (new Round(wait, swap.Item), Cost: (costBefore[swap.Index] * waited) + (costPerSecond * wait.Value)))
                .MinBy(each => each.Cost);
            changed |= round != rounds[index];
            rounds[index] = round;
            state = round.Swap.Matrix * (round.Wait.Matrix * state);
        }

        return changed;
    }

    private sealed class Choice<T>(T value, Matrix<double> matrix)
    {
        public T Value => value;

        public Matrix<double> Matrix => matrix;
    }

    private sealed record Round(Choice<double> Wait, Choice<SidebandSwap> Swap);
}
