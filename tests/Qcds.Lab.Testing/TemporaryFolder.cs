namespace Qcds.Lab.Testing;

public sealed class TemporaryFolder : IDisposable
{
    private const string Memory = "/dev/shm";
    private const long LeastFreeBytes = 2L << 30;

    /// <summary>A store waits for the disk at every commit, so it goes in memory where there is room.</summary>
    private static readonly bool InMemory =
        OperatingSystem.IsLinux() && Directory.Exists(Memory) && new DriveInfo(Memory).AvailableFreeSpace > LeastFreeBytes;

    public string Path { get; } = InMemory
        ? Directory.CreateDirectory($"{Memory}/qcds-test-{System.IO.Path.GetRandomFileName()}").FullName
        : Directory.CreateTempSubdirectory("qcds-test-").FullName;

    public string PathOf(string name) => System.IO.Path.Combine(Path, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
