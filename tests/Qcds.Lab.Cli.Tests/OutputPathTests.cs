namespace Qcds.Lab.Cli.Tests;

/// <summary>In a command, ~ is the scratch folder.</summary>
public sealed class OutputPathTests : IDisposable
{
    private const string Points = "alpha_x,alpha_p,label\n0,0,A\n0,6,B\n1,0,A\n1,6,B\n";

    private readonly Shell _shell = new();

    public OutputPathTests()
    {
        StoreFixtureTests.CopyTo(_shell.Store);
        Directory.CreateDirectory(_shell.Folder.PathOf("deep/er"));
        File.Copy(Repository.PathOf("examples/spiral-depth12.circuit.json"), _shell.Folder.PathOf("program.json"));
        _shell.Folder.Write("d.csv", Points);
        _shell.Folder.Write("d.png", Points);
        _shell.Folder.Write("lab.toml", "[service]\ntokens = \"tokens.json\"\n");
        _shell.Folder.Write("tokens.json", """{"format": "qcds-tokens/1", "tokens": []}""");
        _shell.Folder.Write("train.csv", Points);
    }

    public void Dispose() => _shell.Dispose();

    [Theory]
    [InlineData("train --dataset ~/d.csv --depth 1 --out ~/d.csv")]
    [InlineData("train --dataset ~/d.csv --depth 1 --out ~/deep/.././d.csv")]
    [InlineData("train --dataset ~/d.csv --depth 1 --config ~/lab.toml --out ~/lab.toml")]
    [InlineData("train --dataset ~/d.csv --depth 1 --config ~/lab.toml --out ~/tokens.json")]
    [InlineData("dataset line --config ~/lab.toml --out ~/lab.toml")]
    [InlineData("compare --dataset ~/d.png --only heterodyne --figure ~/d.png")]
    [InlineData("compile ~/program.json --dataset ~/d.csv --out ~")]
    [InlineData("demo --out ~", "would overwrite this file")]
    [InlineData("calibrations report 20261220-0004 --config ~/lab.toml --out ~/tokens.json")]
    [InlineData("runs export 20261220-0001 --config ~/lab.toml --out ~/lab.toml")]
    [InlineData("runs export 20261220-0001 --out ~/store/qcds.db", "a file of a store")]
    [InlineData("dataset line --out ~/store/qcds.db-wal", "a file of a store")]
    public Task No_output_overwrites_an_input(string command, string reason = "would overwrite the input") =>
        IsRefusedAsync(command, reason);

    [SkippableTheory]
    [InlineData("train --dataset ~/link.csv --depth 1 --out ~/d.csv")]
    [InlineData("train --dataset ~/d.csv --depth 1 --out ~/link.csv")]
    [InlineData("train --dataset ~/d.csv --depth 1 --out ~/short/up/d.csv")]
    public Task Nor_does_it_through_a_link(string command)
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege there.");
        File.CreateSymbolicLink(_shell.Folder.PathOf("link.csv"), "d.csv");
        Directory.CreateSymbolicLink(_shell.Folder.PathOf("short"), _shell.Folder.PathOf("deep/er"));
        Directory.CreateSymbolicLink(_shell.Folder.PathOf("deep/er/up"), "../..");
        return IsRefusedAsync(command, "would overwrite the input");
    }

    [Fact]
    public async Task A_program_takes_the_place_of_the_earlier_one_and_leaves_the_users_files()
    {
        File.Copy(Repository.PathOf("examples/spiral-test.csv"), _shell.Folder.PathOf("large.csv"));
        await RunAsync("compile ~/program.json --dataset ~/large.csv --out ~/out");
        string[] mine = [_shell.Folder.Write("out/upload/batch2/notes.txt", "mine"), _shell.Folder.Write("out/samples/slot-9.npy", "mine")];

        Outcome second = await RunAsync("compile ~/program.json --dataset ~/d.csv --out ~/out");

        IEnumerable<string> written = second.Json.GetProperty("files").EnumerateArray().Select(file => file.GetString()!);
        Assert.Equal(
            written.Concat(mine).Select(Path.GetFullPath).Order(),
            Directory.GetFiles(_shell.Folder.PathOf("out"), "*", SearchOption.AllDirectories).Order());
        Assert.False(Directory.Exists(_shell.Folder.PathOf("out/upload/batch1")));
    }

    [Fact]
    public async Task Figures_take_the_place_of_another_subjects_unless_those_were_edited()
    {
        await RunAsync("plot job 20261220-0001 --only accuracy --format svg --out ~/out");
        await RunAsync("plot job 20261220-0001 --only dataset --format svg --out ~/out");
        Assert.Equal(["accuracy.svg", "dataset.svg"], Listing("out"));
        _shell.Folder.Write("out/dataset.svg", "edited for a talk");

        await RunAsync("plot history --format svg --out ~/out");

        Assert.Equal(["dataset.svg", "history.svg"], Listing("out"));
    }

    [Fact]
    public async Task A_demo_that_is_stopped_leaves_nothing_of_the_one_before()
    {
        using (Infrastructure.OutputFolder earlier = Infrastructure.OutputFolder.For("demo", _shell.Folder.PathOf("out")))
        {
            earlier.AddText("summary.json", "{}");
            earlier.Commit();
        }

        await _shell.InterruptAtAsync("Training a circuit", ["demo", "--out", _shell.Folder.PathOf("out")]);

        Assert.Equal(["test.csv", "train.csv"], Listing("out"));
    }

    [Fact]
    public async Task An_export_that_fails_halfway_replaces_no_file()
    {
        await RunAsync("runs export 20261220-0001 --format csv --out ~/out");
        foreach (string blocked in Listing("out"))
        {
            File.Move(_shell.Folder.PathOf($"out/{blocked}"), _shell.Folder.PathOf("aside"));
            DirectoryInfo obstacle = Directory.CreateDirectory(_shell.Folder.PathOf($"out/{blocked}"));
            string[] before = Shell.Contents(_shell.Folder.PathOf("out"));

            (await _shell.RunAsync(_shell.Words("runs export 20261220-0003 --format csv --out ~/out"))).IsRefusal(blocked, "is a folder");

            Assert.Equal(before, Shell.Contents(_shell.Folder.PathOf("out")));
            obstacle.Delete();
            File.Move(_shell.Folder.PathOf("aside"), obstacle.FullName);
        }
    }

    private async Task IsRefusedAsync(string command, string reason)
    {
        string[] Inputs() => Shell.Contents(_shell.Folder.Path, SearchOption.TopDirectoryOnly);
        string[] before = Inputs();

        (await _shell.RunAsync(_shell.Words(command))).IsRefusal(reason);

        Assert.Equal(before, Inputs());
        Assert.Equal(9, (await RunAsync("jobs list")).Json.GetProperty("jobs").GetArrayLength());
    }

    private Task<Outcome> RunAsync(string command) => _shell.JsonAsync(_shell.Words(command));

    private string[] Listing(string folder) =>
        [.. new DirectoryInfo(_shell.Folder.PathOf(folder)).GetFiles().Select(file => file.Name).Where(name => name[0] != '.').Order()];
}
