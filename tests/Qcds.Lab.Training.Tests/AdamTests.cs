using Qcds.Lab.Training.Optimisers;

namespace Qcds.Lab.Training.Tests;

public sealed class AdamTests
{
    [Fact]
    public void It_takes_the_steps_of_the_published_rule()
    {
        const double Rate = 0.3;
        double[] place = [1];
        Adam adam = new(size: 1);
        (double expected, double mean, double square) = (1, 0, 0);

        for (int step = 1; step <= 10; step++)
        {
            adam.Step(place, [2 * place[0]], Rate);

            (mean, square) = ((0.9 * mean) + (0.1 * 2 * expected), (0.999 * square) + (0.001 * 4 * expected * expected));
            expected -= Rate * mean / (1 - Math.Pow(0.9, step)) / (Math.Sqrt(square / (1 - Math.Pow(0.999, step))) + 1e-8);
            Assert.Equal(expected, place[0], 1e-12);
        }
    }
}
