using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>
/// A time without drives, taken in one exact step however long it is. Every operator then maps basis states to basis states, so the
/// jumps can be drawn for one basis state, picked by its population, and their record applied to the whole state afterwards.
/// </summary>
/// <param name="OscillatorRadians">How far each photon's phase falls back as the state passes into the next stretch's frame.</param>
/// <param name="QubitRadians">The same for e.</param>
internal readonly record struct Wait(double Seconds, double OscillatorRadians = 0, double QubitRadians = 0)
{
    /// <param name="detuning">δ in a further term (δ/2) σz, in rad/s.</param>
    public LabState Apply(LabState state, EnergyLevels levels, Decoherence rates, double detuning, SeededRandom random)
    {
        (int photons, bool startsExcited) = state.DrawBasisState(random);
        (bool excited, bool hasFlipped, int lost) = (startsExcited, false, 0);
        (Phase drawn, Phase other) = (default, default);
        for (double left = Seconds; ;)
        {
            double flipRate = rates.FlipPerSecond(excited);
            double rate = flipRate + (rates.PhotonLossPerSecond * (photons - lost));
            double seconds = rate > 0 ? Math.Min(random.NextExponential() / rate, left) : left;
            drawn = drawn.After(seconds, excited ? levels.OnE : levels.OnG, lost);
            other = other.After(seconds, excited ? levels.OnG : levels.OnE, lost);
            if ((left -= seconds) <= 0)
            {
                break;
            }

            bool flips = random.NextDouble() * rate < flipRate;
            (excited, hasFlipped, lost) = flips ? (!excited, true, lost) : (excited, hasFlipped, lost + 1);
        }

        int first = Math.Max(state.Lowest, lost);
        (Complex[] g, Complex[] e) = (new Complex[state.End - first], new Complex[state.End - first]);
        ReadOnlySpan<Complex> Branch(bool ofExcited) => (ofExcited ? state.E : state.G).Span[(first - state.Lowest)..];
        double photonDecay = Math.Exp(-rates.PhotonLossPerSecond * Seconds / 2);
        Fill(excited ? e : g, Branch(startsExcited), drawn, 1, first, lost, photonDecay);
        if (!hasFlipped)
        {
            // Only a qubit that has not jumped keeps its other branch, and with it a phase that can matter.
            bool phaseFlips = random.NextDouble() < (1 - Math.Exp(-2 * rates.PhaseFlipPerSecond * Seconds)) / 2;
            Complex onE = Complex.FromPolarCoordinates(phaseFlips ? -1 : 1, (detuning * Seconds) - QubitRadians);
            double weight = Math.Exp((rates.FlipPerSecond(excited) - rates.FlipPerSecond(!excited)) * Seconds / 2);
            Fill(excited ? g : e, Branch(!excited), other, weight * (excited ? Complex.Conjugate(onE) : onE), first, lost, photonDecay);
        }

        return new LabState(first - lost, g, e);
    }

    /// <summary>After this many losses, the level that began as n has the weight √(n!/(n − lost)!) exp(−κtn/2).</summary>
    private void Fill(Span<Complex> to, ReadOnlySpan<Complex> from, Phase phase, Complex factor, int first, int lost, double photonDecay)
    {
        factor *= Complex.FromPolarCoordinates(1, -(phase.Constant + (first * (phase.Linear + (first * phase.Quadratic)))));
        double radiansToNext = phase.Linear + (((2.0 * first) + 1) * phase.Quadratic) + OscillatorRadians;
        Complex step = Complex.FromPolarCoordinates(photonDecay, -radiansToNext);
        Complex stepOfStep = Complex.FromPolarCoordinates(1, -2 * phase.Quadratic);
        for (int k = 0; k < to.Length; k++)
        {
            to[k] = from[k] * factor;
            factor *= lost == 0 ? step : LabState.Scaled(step, Math.Sqrt((first + k + 1.0) / (first + k + 1 - lost)));
            step *= stepOfStep;
        }
    }

    /// <summary>∫E dt of the level that began as n, as a polynomial in n.</summary>
    private readonly record struct Phase(double Constant, double Linear, double Quadratic)
    {
        public Phase After(double seconds, PhotonEnergy energy, int lost) => new(
            Constant + (seconds * energy.At(-lost)),
            Linear + (seconds * (energy.PerPhoton - (energy.Kerr * ((2 * lost) + 1)))),
            Quadratic + (seconds * energy.Kerr));
    }
}
