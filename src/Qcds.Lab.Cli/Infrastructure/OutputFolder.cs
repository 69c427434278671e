using System.Text;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>
/// The files of one result. None takes its place before all are whole, and then what is left of the earlier result of the same kind
/// goes. No other file in the folder is removed.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly string _folder;
    private readonly List<string> _names = [];
    private readonly List<SafeFile> _staged = [];
    private readonly HashSet<string> _earlier;
    private readonly FolderRecord? _record;

    private OutputFolder(string folder, IEnumerable<string> earlier, FolderRecord? record) =>
        (_folder, _earlier, _record) = (folder, [.. earlier], record);

    /// <summary>Of the files added so far.</summary>
    public List<string> Paths => [.. _names.Select(PathOf)];

    /// <summary>Keeps a record in the folder of what it has written.</summary>
    /// <param name="subject">Earlier files of the same subject stay. Null if no two results belong together.</param>
    public static OutputFolder For(string kind, string folder, string? subject = null)
    {
        FolderRecord record = new(folder, kind, subject);
        return new OutputFolder(folder, record.Outdated, record);
    }

    /// <summary>For a result that needs no record, since its names never vary or it lists them itself.</summary>
    public static OutputFolder Replacing(string folder, IEnumerable<string> earlier) => new(folder, earlier, null);

    public static bool StaysInside(string name) => !Path.IsPathRooted(name) && !name.Split('/', '\\').Contains("..");

    /// <summary>The paths of those files that are there, and are not the earlier result's as we wrote them.</summary>
    public IEnumerable<string> NotOurs(IEnumerable<string> names) => names.Except(_earlier).Select(PathOf).Where(File.Exists);

    /// <returns>The stream for its content, open until the next file is added.</returns>
    public Stream Add(string name)
    {
        if (_folder is "")
        {
            throw new BadInputException("--out", "the path is empty.");
        }

        if (!StaysInside(name))
        {
            throw new IOException($"The file {Require.Quote(name)} would lie outside {_folder}.");
        }

        _staged.LastOrDefault()?.Stream.Dispose();
        _staged.Add(new SafeFile(PathOf(name)));
        _names.Add(name);
        return _staged[^1].Stream;
    }

    public void AddText(string name, string text) => Add(name).Write(Encoding.UTF8.GetBytes(text));

    /// <summary>A result that comes in stages may commit after each.</summary>
    public void Commit()
    {
        if (_staged is [])
        {
            return;
        }

        _staged[^1].Stream.Dispose();
        foreach (string name in _earlier.Except(_names).Where(name => StaysInside(name) && File.Exists(PathOf(name))))
        {
            Remove(name);
        }

        _earlier.Clear();
        _staged.ForEach(file => file.Commit());
        Dispose();
        _record?.Save(_names);
    }

    public void Dispose()
    {
        _staged.ForEach(file => file.Dispose());
        _staged.Clear();
    }

    private string PathOf(string name) => Path.Combine(_folder, name);

    private void Remove(string name)
    {
        OverwriteGuard.BeginOutput(PathOf(name));
        File.Delete(PathOf(name));
        DirectoryInfo parent = Directory.GetParent(PathOf(name))!;
        if (name.Contains('/', StringComparison.Ordinal) && parent.LinkTarget is null && !parent.EnumerateFileSystemInfos().Any())
        {
            parent.Delete();
        }
    }
}
