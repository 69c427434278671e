using Qcds.Lab.Core;
using Xunit;

namespace Qcds.Lab.Testing;

public static class Expect
{
    /// <summary>Turns a hang into a failure. It is no measure of speed.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static void Close(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count, actual.Count);
        Assert.All(Enumerable.Range(0, expected.Count), i => Assert.Equal(expected[i], actual[i], tolerance));
    }

    /// <summary>Within four standard deviations of the binomial, and one count.</summary>
    public static void WithinShotNoise(double probability, double fraction, int shots) =>
        Assert.Equal(probability, fraction, (4 * Math.Sqrt(probability * (1 - probability) / shots)) + (1.0 / shots));

    /// <summary>The action is refused as bad input, with each of these in the message.</summary>
    public static void Refusal(Action action, params string[] mentions) =>
        Mentions(Assert.Throws<BadInputException>(action).Message, mentions);

    public static void Mentions(string text, params string[] mentions) =>
        Assert.All(mentions, mention => Assert.True(text.Contains(mention, StringComparison.Ordinal), $"No \"{mention}\" in: {text}"));
}
