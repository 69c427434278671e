using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Trajectories;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator;

/// <summary>Repetitions of one shot. Repetition k is fixed by the seed and k, whatever else is asked for with it.</summary>
internal sealed record Repetitions(Shot Shot, ulong Seed, int First, int Count);

/// <summary>
/// A qubit, an oscillator and their readout chain. It sees only samples and markers, and nothing outside can read its parameters.
/// Every shot starts from |0, g⟩.
/// </summary>
/// <param name="threads">0 for one a core.</param>
internal sealed class VirtualDevice(DeviceParameters truth, int threads = 0)
{
    private const int ShotsPerDraw = ShotSampler.ShotsPerDraw;

    [ThreadStatic]
    private static ShotSampler? _sampler;

    private readonly ShotDecoder _decoder = new(truth, Hamiltonian.ForTrajectories(truth));
    private readonly Decoherence _rates = Decoherence.Of(truth);
    private readonly ReadoutChain _readout = new(truth);

    /// <summary>The I and Q of all repetitions, in order.</summary>
    public IqShot[] Play(IReadOnlyList<Repetitions> played, CancellationToken cancellation)
    {
        // Draws are aligned to multiples of their size and always made whole, so neither batching nor threads can change a shot.
        List<(Repetitions Played, Lazy<FeltShot> Felt, int FirstOfDraw, int Offset)> draws = [];
        int total = 0;
        foreach (Repetitions repetitions in played)
        {
            Lazy<FeltShot> felt = new(() => Feel(repetitions.Shot));
            for (int first = repetitions.First / ShotsPerDraw * ShotsPerDraw; first < repetitions.First + repetitions.Count; first += ShotsPerDraw)
            {
                draws.Add((repetitions, felt, first, total - repetitions.First));
            }

            total += repetitions.Count;
        }

        IqShot[] shots = new IqShot[total];
        Workers.For(draws.Count, () => _sampler ??= new ShotSampler(), (index, sampler) =>
        {
            (Repetitions repetitions, Lazy<FeltShot> felt, int first, int offset) = draws[index];
            SeededRandom random = new(SeededRandom.Derive(repetitions.Seed, first));
            Span<bool> excited = stackalloc bool[ShotsPerDraw];
            sampler.Draw(felt.Value.Intervals, _rates, random, excited);
            for (int repetition = first; repetition < first + ShotsPerDraw; repetition++)
            {
                IqShot shot = _readout.Measure(excited[repetition - first], felt.Value.ReadoutGain, random);
                if (repetition >= repetitions.First && repetition < repetitions.First + repetitions.Count)
                {
                    shots[offset + repetition] = shot;
                }
            }
        }, cancellation, threads);
        return shots;
    }

    private FeltShot Feel(Shot shot)
    {
        long trigger = shot.TriggerSample();
        return new FeltShot(_decoder.Decode(shot, trigger), ReadoutChain.MeanGain(shot, trigger));
    }

    private sealed record FeltShot(List<Interval> Intervals, double ReadoutGain);
}
