using Qcds.Lab.Core.Circuits;

namespace Qcds.Lab.Cli.Tests;

public sealed class FigureCommandTests : IDisposable
{
    private readonly Shell _shell = new();

    public FigureCommandTests() => File.WriteAllText(Circuit, CircuitFile.ToJson(Cat.OfDepth(4)));

    private string Circuit => _shell.Folder.PathOf("cat.json");

    [Fact]
    public async Task A_stored_run_becomes_figures_and_a_report()
    {
        File.WriteAllText(_shell.Folder.PathOf("two.csv"), "alpha_x,alpha_p,label\n0,0,A\n0,1.5,B\n");
        Outcome run = await _shell.JsonAsync("run", Circuit, "--dataset", _shell.Folder.PathOf("two.csv"));

        await _shell.JsonAsync("plot", "job", run.Text("run_id"), "--only", "dataset,readout", "--out", _shell.Folder.PathOf("figures"));
        await _shell.JsonAsync("report", run.Text("run_id"), "--out", _shell.Folder.PathOf("report.html"));

        string[] figures = [.. Directory.GetFiles(_shell.Folder.PathOf("figures"), "*.png").Order()];
        Assert.Equal(["dataset.png", "readout.png"], figures.Select(Path.GetFileName));
        Assert.All(figures, path => Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(path)[1..4]));
        Expect.Mentions(File.ReadAllText(_shell.Folder.PathOf("report.html")), $"{run.Number("accuracy"):F4}", "simulated, not measured");
    }

    [Fact]
    public async Task A_circuit_s_probe_is_drawn_without_a_run()
    {
        await _shell.JsonAsync("plot", "circuit", Circuit, "--only", "probe", "--out", _shell.Folder.PathOf("probe.svg"));

        // Four ECDs of 0.24 leave each branch at |α| = 0.48.
        Expect.Mentions(File.ReadAllText(_shell.Folder.PathOf("probe.svg")), "W gg", "Im W ge", "mean, 0.23 photons", "Simulated");
    }

    [Theory]
    [InlineData("one.png", "--only")]
    [InlineData("one.pdf", ".svg", "--only", "probe")]
    [InlineData("one.png", "--format svg", "--only", "probe", "--format", "svg")]
    [InlineData("folder", "predicted-response, probe, pulses", "--only", "probe,wigner")]
    [InlineData("folder", "to_ns", "--only", "probe,pulses", "--from-ns", "300", "--to-ns", "200")]
    public async Task A_refusal_says_why_and_writes_nothing(string output, string mention, params string[] options)
    {
        (await _shell.RunAsync(["plot", "circuit", Circuit, "--out", _shell.Folder.PathOf(output), .. options])).IsRefusal(mention);

        Assert.False(Path.Exists(_shell.Folder.PathOf(output)));
    }

    public void Dispose() => _shell.Dispose();
}
