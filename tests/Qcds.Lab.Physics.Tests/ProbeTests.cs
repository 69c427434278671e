using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Probe;

namespace Qcds.Lab.Physics.Tests;

public class ProbeTests
{
    [Fact]
    public void A_cat_circuit_prepares_two_coherent_states()
    {
        // Ten ECDs of 0.24 move each branch by 1.2, so n is Poisson with mean 1.44. Real pulses differ by about 1e-3.
        ProbeState probe = ProbeState.Of(Cat.OfDepth(10), new DeviceParameters());

        Assert.Equal(1.44, probe.MeanPhotons, 0.01);
        Expect.Close(
            [.. Coherent(1.2, 8).Select(amplitude => amplitude.Magnitude * amplitude.Magnitude)], probe.PhotonDistribution()[..8], 0.003);
        Assert.Equal(6, probe.HighestPhotonNumber(tail: 1e-3));
    }

    [Fact]
    public void An_ecd_takes_g_to_e_and_displaces_it_by_minus_half_beta()
    {
        Layer layer = new(new Rotation(0, 0), 0.24, 1);

        ProbeState probe = ProbeState.Of(new Circuit("one", [layer], default), new DeviceParameters());

        Assert.Equal(0, (probe.E[1] / probe.E[0] + (layer.Beta / 2)).Magnitude, 0.002);
        Assert.Equal(0, probe.G.Sum(amplitude => amplitude.Magnitude * amplitude.Magnitude), 1e-4);
    }

    [Fact]
    public void Without_layers_the_probe_is_the_vacuum() =>
        Assert.Equal(1, ProbeState.Of(new Circuit("none", [], default), new DeviceParameters()).G[0].Magnitude, 1e-6);

    [Theory]
    [InlineData(0, 0, 0, 0, 3, 30)]
    [InlineData(1, 0.5, 1, 0.5, 3, 40)]
    [InlineData(1.2, -0.4, -0.7, 0.9, 3, 40)]
    [InlineData(12, 5, -12, -5, 15, 330)]
    public void The_wigner_function_of_two_coherent_states_has_its_closed_form(
        double ketX, double ketP, double braX, double braP, double radius, int levels)
    {
        const int Steps = 15;
        (Complex ket, Complex bra) = (new(ketX, ketP), new(braX, braP));

        Complex[,] wigner = Wigner.Of(Coherent(ket, levels), Coherent(bra, levels), radius, Steps);

        for (int row = 0; row <= 2 * Steps; row++)
        {
            for (int column = 0; column <= 2 * Steps; column++)
            {
                // W = (2/π) ⟨bra|ket⟩ exp(−2 (α − ket)(α − bra)*).
                Complex alpha = new Complex(column - Steps, row - Steps) * radius / Steps;
                Complex overlap =
                    (Complex.Conjugate(bra) * ket) - (((ket.Magnitude * ket.Magnitude) + (bra.Magnitude * bra.Magnitude)) / 2);
                Complex expected = 2 / Math.PI * Complex.Exp(overlap - (2 * (alpha - ket) * Complex.Conjugate(alpha - bra)));
                Assert.Equal(0, (wigner[row, column] - expected).Magnitude, 1e-7);
            }
        }
    }

    private static Complex[] Coherent(Complex alpha, int levels)
    {
        Complex[] amplitudes = new Complex[levels];
        for (int n = 0; n < levels; n++)
        {
            amplitudes[n] = n == 0 ? Math.Exp(-alpha.Magnitude * alpha.Magnitude / 2) : amplitudes[n - 1] * alpha / Math.Sqrt(n);
        }

        return amplitudes;
    }
}
