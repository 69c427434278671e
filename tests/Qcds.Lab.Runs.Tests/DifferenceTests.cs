using System.Text.Json;
using Qcds.Lab.Runs.Catalog;

namespace Qcds.Lab.Runs.Tests;

public sealed class DifferenceTests
{
    [Fact]
    public void A_long_list_makes_one_row_with_its_count_and_largest_change()
    {
        double[] moved = new double[100];
        (moved[3], moved[70]) = (0.25, -0.5);

        Assert.Equal(
            [new Difference("before", "a list of 100", "a list of 100", Remark: "2 of 100 differ, by at most 0.5")],
            JsonDiff.Between(
                JsonSerializer.SerializeToNode(new { before = new double[100].Select(push => new { push }) }),
                JsonSerializer.SerializeToNode(new { before = moved.Select(push => new { push }) })));
    }

    [Theory]
    [InlineData("1.5707963267948966", "0.5", "1.5708", "0.5")]
    [InlineData("0.12345671", "0.12345679", "0.1234567", "0.1234568")]
    [InlineData("7309000000.2", "7309000000.4", "7309000000.2", "7309000000.4")]
    [InlineData("7309000000", "7309012345.678", "7309000000", "7309012346")]
    [InlineData("0.1.0", null, "0.1.0", "(none)")]
    public void Two_numbers_that_differ_never_look_the_same(string first, string? second, string firstShown, string secondShown) =>
        Assert.Equal((firstShown, secondShown, ""), DifferenceWords.Cells(new Difference("key", first, second)));
}
