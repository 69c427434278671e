using System.Diagnostics;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Cli.Tests;

/// <summary>A command that only reads leaves the disk as it finds it, and says what it shows.</summary>
public sealed class ReadingCommandTests : IDisposable
{
    private const string Run = "20261220-0001";

    private readonly Shell _shell = new();

    public void Dispose()
    {
        Protect(_shell.Folder.Path, isReadOnly: false);
        _shell.Dispose();
    }

    [Theory]
    [InlineData("runs list")]
    [InlineData($"runs show {Run}")]
    [InlineData($"runs export {Run} --out ~/run.h5")]
    [InlineData($"runs rescore {Run}")]
    [InlineData($"runs resume {Run}")]
    [InlineData($"runs tag {Run} good")]
    [InlineData($"runs delete {Run} --yes")]
    [InlineData("jobs list")]
    [InlineData($"jobs cancel {Run}")]
    [InlineData("calibrations history")]
    [InlineData("calibrations diff")]
    [InlineData($"calibrations report {Run}")]
    [InlineData($"comparisons show {Run}")]
    [InlineData($"plot job {Run} --out ~/figures")]
    [InlineData("plot history --out ~/figures")]
    [InlineData($"report {Run} --out ~/report.html")]
    public async Task A_mistyped_store_is_refused(string command)
    {
        (await _shell.RunAsync(_shell.Words(command))).IsRefusal("--data", $"no store at {_shell.Store}");
        Assert.Empty(Directory.GetFileSystemEntries(_shell.Folder.Path));
    }

    [Theory]
    [InlineData("status")]
    [InlineData("calibrations show")]
    [InlineData("dataset line --out ~/line.csv")]
    public async Task What_can_do_without_a_store_says_that_there_is_none(string command)
    {
        Expect.Mentions((await _shell.JsonAsync(_shell.Words(command))).Error, $"no store at {_shell.Store}");
        Assert.False(Directory.Exists(_shell.Store));
    }

    [Theory]
    [InlineData("first release", true)]
    [InlineData("first release", false)]
    [InlineData("current", true)]
    [InlineData("current", false)]
    [InlineData("crashed", true)]
    public async Task An_archived_store_is_searched_shown_and_exported_unchanged(string state, bool isReadOnly)
    {
        string archive = _shell.Folder.PathOf("100% old #1");
        StoreFixtureTests.CopyTo(state == "first release" ? archive : _shell.Store);
        if (state != "first release")
        {
            Archive(archive, hasCrashed: state == "crashed");
        }

        Protect(archive, isReadOnly);
        string[] before = Shell.Contents(archive);
        Task<Outcome> ReadAsync(string command) => _shell.JsonAsync([.. _shell.Words(command), "--data", archive]);

        Assert.Equal(9, (await ReadAsync("jobs list")).Json.GetProperty("jobs").GetArrayLength());
        Assert.Equal(state == "crashed" ? "interrupted" : "completed", (await ReadAsync($"runs show {Run}")).Text("state"));
        Assert.Equal(1, (await ReadAsync("runs list --search FIRST --circuit cat")).Json.GetProperty("runs").GetArrayLength());
        await ReadAsync($"runs export {Run} --format csv --out ~/export");

        Assert.Equal(1 + 200, File.ReadLines(_shell.Folder.PathOf("export/shots.csv")).Count());
        Assert.Equal(before, Shell.Contents(archive));
    }

    [SkippableFact]
    public async Task Times_name_their_zone()
    {
        Skip.IfNot(File.Exists("/usr/share/zoneinfo/America/Los_Angeles"), "The system has no zone files.");
        StoreFixtureTests.CopyTo(_shell.Store);
        using Process tool = ServerProcess.StartTool(["runs", "list", "--data", _shell.Store], ("TZ", "America/Los_Angeles"));

        string list = await tool.StandardOutput.ReadToEndAsync().WaitAsync(Expect.Patience);
        Expect.Mentions(list, "20261220-0009  2026-12-19 19:06:47 UTC-08:00");
    }

    [Fact]
    public async Task The_web_pages_address_is_named_as_the_wrong_one()
    {
        ConfigDocument config = ConfigDocument.Load(null, "service.listen=127.0.0.1:0", "service.log_level=error");
        await using LabHost host = await LabHost.StartAsync(new HostOptions(HostRole.Server, config, _shell.Folder.Path, _shell.Store));

        (await _shell.RunAsync("status", "--server", host.WebUrl!)).IsRefusal(host.WebUrl!, "web page", "gRPC address");
    }

    private static void Protect(string folder, bool isReadOnly)
    {
        DirectoryInfo top = new(folder);
        foreach (FileSystemInfo entry in top.GetFileSystemInfos("*", SearchOption.AllDirectories).Append(top))
        {
            entry.Attributes = isReadOnly ? entry.Attributes | FileAttributes.ReadOnly : entry.Attributes & ~FileAttributes.ReadOnly;
        }
    }

    /// <summary>A crash leaves a job marked as running, and that only in the write-ahead log.</summary>
    private void Archive(string archive, bool hasCrashed)
    {
        using Database owner = new(_shell.Store, Schema.Current);
        if (hasCrashed)
        {
            owner.Write(connection => connection.Execute($"UPDATE jobs SET state = 'running' WHERE id = {Run}"));
        }
        else
        {
            owner.Dispose();
        }

        Directory.CreateDirectory(archive);
        foreach (string name in hasCrashed ? [Database.FileName, $"{Database.FileName}-wal"] : new[] { Database.FileName })
        {
            File.Copy(Path.Combine(_shell.Store, name), Path.Combine(archive, name));
        }
    }
}
