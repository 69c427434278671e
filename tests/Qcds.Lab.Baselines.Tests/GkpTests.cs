using System.Numerics;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Baselines.Gkp;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Baselines.Tests;

public class GkpTests
{
    private static readonly double Period = Math.Sqrt(Math.PI);
    private static readonly double[] Offsets = [0.3, 1.7, 0.9, 2.2];

    /// <summary>exp(−Δ² n) on the comb, from the Hermite functions at its teeth.</summary>
    internal static Complex[] FockGridState(double delta, int levels)
    {
        double[] amplitudes = new double[levels];
        for (int tooth = -12; tooth <= 12; tooth++)
        {
            double x = tooth * Math.Sqrt(Math.Tau);
            (double before, double hermite) = (0, Math.Exp(-x * x / 2));
            for (int n = 0; n < levels; n++)
            {
                amplitudes[n] += Math.Exp(-delta * delta * n) * hermite;
                (before, hermite) = (hermite, (Math.Sqrt(2.0 / (n + 1)) * x * hermite) - (Math.Sqrt(n / (n + 1.0)) * before));
            }
        }

        double norm = Math.Sqrt(amplitudes.Sum(amplitude => amplitude * amplitude));
        return [.. amplitudes.Select(amplitude => (Complex)(amplitude / norm))];
    }

    [Theory]
    [InlineData(2, 0.72, false)]
    [InlineData(10, 1, true)]
    public void The_response_has_period_root_pi_in_both_quadratures_and_no_shorter(int rounds, double visibility, bool hasState)
    {
        PhaseEstimation estimation = new(rounds, visibility, hasState ? new GridState(0.35) : null);
        Func<Complex, double> response =
            estimation.Response(estimation.Votes(Problems.Pair(0, new Complex(Period / 2, Period / 2))), Offsets);
        Gen.Select(Gen.Double[-9, 9], Gen.Double[-9, 9], Gen.Int[-3, 3], Gen.Int[-3, 3]).Hold(
            drawn =>
            {
                var (x, p, across, up) = drawn;
                Assert.Equal(response(new Complex(x, p)), response(new Complex(x + (across * Period), p + (up * Period))), 1e-9);
            },
            count: 50);
        Assert.True(response(Period / 2) - response(0) > 0.2);
        Assert.True(response(new Complex(0, Period / 2)) - response(0) > 0.2);
    }

    [Fact]
    public void Drawn_bits_follow_the_kraus_operators_on_the_fock_state()
    {
        const int Levels = 90, Shots = 100_000;
        Complex alpha = new(0.21, -0.35);
        DenseGates gates = new(Levels);

        // exp(i √(2π) x) and exp(i √(2π) p) are displacements by √π.
        Matrix<Complex>[] stabilisers = [gates.Displacement(new Complex(0, Period)), gates.Displacement(-Period)];
        var start = gates.Displacement(alpha) * CreateVector.DenseOfArray(FockGridState(0.35, Levels));
        PhaseEstimation estimation = new(rounds: 2, visibility: 1, new GridState(0.35));
        (int[] counts, float[] bits, SeededRandom random) = (new int[16], new float[4], new(1));
        for (int shot = 0; shot < Shots; shot++)
        {
            estimation.DrawBits(alpha, Offsets, random, bits);
            counts[bits.Select((bit, place) => (int)bit << place).Sum()]++;
        }

        for (int outcome = 0; outcome < 16; outcome++)
        {
            var state = start;
            for (int place = 0; place < 4; place++)
            {
                Complex turn =
                    Complex.FromPolarCoordinates(((outcome >> place) & 1) == 1 ? 1 : -1, Offsets[(2 * (place % 2)) + (place / 2)]);
                state = (state + (turn * (stabilisers[place % 2] * state))) / 2;
            }

            Expect.WithinShotNoise(Math.Pow(state.L2Norm(), 2), (double)counts[outcome] / Shots, Shots);
        }
    }

    [Fact]
    public void The_bayes_accuracy_is_that_of_counting_drawn_bit_strings()
    {
        const int Shots = 100_000;
        Complex[] alphas = [new(0.1, 0.2), new(0.45, -0.1)];
        PhaseEstimation estimation = new(rounds: 4, visibility: 1, new GridState(0.35));
        (int[] lead, float[] bits, SeededRandom random) = (new int[256], new float[8], new(1));
        for (int shot = 0; shot < 2 * Shots; shot++)
        {
            estimation.DrawBits(alphas[shot % 2], Offsets, random, bits);
            lead[bits.Select((bit, place) => (int)bit << place).Sum()] += shot % 2 == 1 ? 1 : -1;
        }

        double counted = 0.5 + (lead.Sum(Math.Abs) / (4.0 * Shots));
        Matrix<double> votes = estimation.Votes(Problems.Pair(alphas[0], alphas[1]));
        Func<Complex, double> response = estimation.Response(votes, Offsets);
        Assert.Equal(counted, estimation.Accuracy(votes, Offsets), 0.005);
        Assert.Equal(counted, 0.5 + ((response(alphas[1]) - response(alphas[0])) / 2), 0.005);
    }

    [Fact]
    public void The_ion_solves_the_checkerboard_as_a_majority_of_four_bits()
    {
        const double Right = 0.5 + (0.72 / 2);
        double majority = Math.Pow(Right, 3) + (3 * Right * Right * (1 - Right));
        Assert.InRange(Problems.Of(SensingTask.Named("checkerboard")).Accuracy("gkp-ion"), majority - 0.001, majority + 0.01);
    }
}
