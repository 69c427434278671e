using System.Diagnostics;

namespace Qcds.Lab.Cli.Tests;

/// <summary>In processes of their own, since a process has one profile. init is the command that starts fastest.</summary>
public sealed class StartupProfileTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private string Profiles => _folder.PathOf("cache/qcds/startup");

    [SkippableFact]
    public async Task A_damaged_profile_is_replaced_and_a_mistyped_command_leaves_none()
    {
        Skip.If(Environment.ProcessorCount < 2, "The runtime keeps no profile on one core.");
        string profile = Path.Combine(Directory.CreateDirectory(Profiles).FullName, "init");
        File.WriteAllText(profile, "damaged");

        Assert.Equal(0, await StatusOfAsync("init", "--out", _folder.PathOf("lab")));
        Assert.Equal(2, await StatusOfAsync("inti"));

        Assert.Equal([profile], Directory.GetFiles(Profiles));
        Assert.InRange(new FileInfo(profile).Length, 100, long.MaxValue);
    }

    [Fact]
    public async Task A_command_works_where_no_cache_can_be_made()
    {
        _folder.Write("cache", "a file in the folder's place");

        Assert.Equal(0, await StatusOfAsync("init", "--out", _folder.PathOf("lab")));
        Assert.True(File.Exists(_folder.PathOf("lab/qcds.toml")));
    }

    public void Dispose() => _folder.Dispose();

    private async Task<int> StatusOfAsync(params string[] arguments)
    {
        using Process tool = ServerProcess.StartTool(arguments, ("XDG_CACHE_HOME", _folder.PathOf("cache")));
        await tool.WaitForExitAsync().WaitAsync(Expect.Patience);
        return tool.ExitCode;
    }
}
