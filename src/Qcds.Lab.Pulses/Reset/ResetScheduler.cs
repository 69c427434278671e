using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Pulses.Reset;

/// <param name="Rounds">Each swap, with the wait before it in which the qubit loses what it was last given.</param>
internal sealed record ResetSchedule(IReadOnlyList<(double WaitSeconds, SidebandSwap Swap)> Rounds, double LastWaitSeconds)
{
    public double Seconds => Rounds.Sum(round => round.WaitSeconds + round.Swap.Seconds) + LastWaitSeconds;
}

/// <summary>Chooses the number of swaps, their angles and the waits between them, on the <see cref="RateModel"/>.</summary>
internal sealed class ResetScheduler
{
    private const int MostRounds = 24;
    private const int MostSweeps = 5;

    /// <summary>A reset's last photons fall by a factor e in about this many qubit lifetimes, which sets the price of time.</summary>
    private const double LifetimesPerFactorE = 4;

    /// <summary>The waits to choose from, in qubit lifetimes.</summary>
    private static readonly double[] WaitLifetimes = [0.7, 0.85, 1, 1.2, 1.4, 1.7, 2, 2.5];

    private readonly RateModel _rates;
    private readonly Choice<double>[] _waits;
    private readonly Choice<SidebandSwap>[] _swaps;

    /// <summary>The last wait is a whole number of these.</summary>
    private readonly Choice<double> _lastStep;

    /// <summary>What stands for the last wait while the rounds are chosen.</summary>
    private readonly Choice<double> _usualLastWait;

    /// <param name="swaps">Those to choose from.</param>
    public ResetScheduler(IReadOnlyList<SidebandSwap> swaps, DeviceModel model)
    {
        _rates = new RateModel(model);
        Choice<double> Wait(double microseconds) => new(microseconds * 1e-6, _rates.Wait(microseconds * 1e-6));
        _waits = Array.ConvertAll(WaitLifetimes, lifetimes => Wait(lifetimes * model.T1Us));
        _swaps = [.. swaps.Select(swap => new Choice<SidebandSwap>(swap, _rates.Swap(swap)))];
        (_lastStep, _usualLastWait) = (Wait(Math.Max(model.T1Us / 8, model.OscillatorT1Us / 64)), Wait(LifetimesPerFactorE * model.T1Us));
    }

    /// <summary>The shortest that we find which takes <paramref name="photons"/> down to <paramref name="leftPhotons"/>.</summary>
    public ResetSchedule For(double photons, double leftPhotons)
    {
        Vector<double> start = RateModel.Start(photons);
        ResetSchedule best = Finished([], start, leftPhotons);
        List<Round> rounds = [];

        // One round more is tried until two in a row have gained nothing.
        while (rounds.Count < Math.Min(best.Rounds.Count + 2, MostRounds))
        {
            rounds.Insert(0, rounds.Count > 0 ? rounds[0] : new Round(_waits[^1], _swaps[0]));
            bool hasChanged = true;
            for (int sweep = 0; sweep < MostSweeps && hasChanged; sweep++)
            {
                hasChanged = Improve(rounds, start, costPerSecond: leftPhotons / _usualLastWait.Value);
            }

            ResetSchedule schedule = Finished(rounds, start, leftPhotons);
            best = schedule.Seconds < best.Seconds ? schedule : best;
        }

        return best;
    }

    /// <summary>The last wait makes up whatever the swaps leave to do.</summary>
    private ResetSchedule Finished(List<Round> rounds, Vector<double> start, double leftPhotons)
    {
        Vector<double> state = rounds.Aggregate(start, (before, round) => round.After(before));
        int steps = 0;
        for (; steps == 0 || _rates.Cost * state > leftPhotons; steps++)
        {
            state = _lastStep.Matrix * state;
        }

        return new ResetSchedule([.. rounds.Select(round => (round.Wait.Value, round.Swap.Value))], steps * _lastStep.Value);
    }

    /// <summary>
    /// One sweep of coordinate descent. The cost that each state will come to is carried back through the later rounds, so a round's
    /// choices are compared without playing those again.
    /// </summary>
    /// <returns>Whether anything changed.</returns>
    private bool Improve(List<Round> rounds, Vector<double> state, double costPerSecond)
    {
        Stack<Vector<double>> costsAfter = new([_rates.Cost * _usualLastWait.Matrix]);
        for (int index = rounds.Count - 1; index > 0; index--)
        {
            costsAfter.Push(costsAfter.Peek() * rounds[index].Swap.Matrix * rounds[index].Wait.Matrix);
        }

        bool hasChanged = false;
        for (int index = 0; index < rounds.Count; index++)
        {
            Vector<double> costAfter = costsAfter.Pop();
            Vector<double>[] costsBefore = Array.ConvertAll(_swaps, swap => costAfter * swap.Matrix);
            IEnumerable<(Round Round, double Cost)> choices =
                from wait in _waits
                let waited = wait.Matrix * state
                from swap in _swaps.Index()
                select (new Round(wait, swap.Item), (costsBefore[swap.Index] * waited) + (costPerSecond * wait.Value));
            Round best = choices.MinBy(choice => choice.Cost).Round;
            hasChanged |= best != rounds[index];
            (rounds[index], state) = (best, best.After(state));
        }

        return hasChanged;
    }

    private sealed class Choice<T>(T value, Matrix<double> matrix)
    {
        public T Value => value;

        /// <summary>Sparse, since most of its elements are zero.</summary>
        public Matrix<double> Matrix { get; } = Matrix<double>.Build.SparseOfMatrix(matrix);
    }

    private sealed record Round(Choice<double> Wait, Choice<SidebandSwap> Swap)
    {
        public Vector<double> After(Vector<double> state) => Swap.Matrix * (Wait.Matrix * state);
    }
}
