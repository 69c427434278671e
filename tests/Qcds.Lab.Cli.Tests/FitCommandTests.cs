using System.Text.Json;

namespace Qcds.Lab.Cli.Tests;

public sealed class FitCommandTests : IDisposable
{
    /// <summary>Simulated with T1 = 30 µs.</summary>
    private static readonly string Decay = Repository.PathOf("examples/t1.csv");

    private readonly Shell _shell = new();

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task A_table_is_fitted_and_drawn_with_its_value()
    {
        string figure = _shell.Folder.PathOf("t1.svg");
        JsonElement fit = (await _shell.JsonAsync("fit", "t1", Decay, "--figure", figure)).Json;

        double error = fit.GetProperty("errors").GetProperty("t1_us").GetDouble();
        Assert.True(fit.GetProperty("accepted").GetBoolean());
        Assert.InRange(error, 0.3, 1.5);
        Assert.Equal(30, fit.GetProperty("values").GetProperty("t1_us").GetDouble(), 3 * error);
        Assert.Equal(error * error, fit.GetProperty("covariance").GetProperty("t1_us").GetProperty("t1_us").GetDouble(), 1e-12);
        Expect.Mentions(File.ReadAllText(figure).Replace('\u00a0', ' '), "T1 = ", "fitted model", "delay (µs)");
    }

    [Fact]
    public async Task A_rejection_ends_with_status_1_and_still_has_its_figure()
    {
        string figure = _shell.Folder.PathOf("ramsey.svg");
        Outcome fit = await _shell.RunAsync("fit", "ramsey", Decay, "--figure", figure, "--json");

        Assert.Equal(1, fit.Status);
        Assert.False(fit.Json.GetProperty("accepted").GetBoolean());
        Assert.Empty(fit.Json.GetProperty("values").EnumerateObject());
        Assert.Matches("^(out-of-range|poor-fit)$", fit.Text("problem"));
        Expect.Mentions(fit.Error, fit.Text("reason"));
        Expect.Mentions(File.ReadAllText(figure), "(rejected)");
    }

    [Fact]
    public async Task A_wrong_kind_table_or_figure_is_refused()
    {
        (await _shell.RunAsync("fit", "t3", Decay)).IsRefusal("t3", "echo");
        (await _shell.RunAsync("fit", "rabi", Decay)).IsRefusal("t1.csv", "amplitude");
        (await _shell.RunAsync("fit", "t1", Decay, "--figure", "t1.pdf")).IsRefusal("--figure");
    }
}
