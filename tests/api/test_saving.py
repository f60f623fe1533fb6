"""Saving keeps what the user set up: links, permissions and, if it fails, the old file."""

import os
import stat
import struct

import pytest

import linkcore
from linkcore.api.saving import write_all, write_file
from linkcore.errors import InputError


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "plan.toml").write_text("old")
    return path


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.mark.parametrize("target", ["plan.toml", "not-yet.toml"])
def test_a_link_is_kept_and_its_file_is_written(old, tmp_path, angosat, target):
    (link := tmp_path / "link.toml").symlink_to(target)
    linkcore.save_scenario(angosat, link)
    assert link.is_symlink()
    assert linkcore.load_scenario(tmp_path / target) == angosat


@pytest.mark.parametrize("permissions", [0o600, 0o640, 0o666])
def test_permissions_are_kept_and_never_wider_on_the_way(old, monkeypatch, permissions):
    while_writing = []

    def watched(stream, content):
        while_writing.append(stat.S_IMODE(os.fstat(stream.fileno()).st_mode))
        write_all(stream, content)

    monkeypatch.setattr("linkcore.api.saving.write_all", watched)
    old.chmod(permissions)
    write_file(old, b"new")
    assert (old.read_text(), mode(old), while_writing) == ("new", permissions, [0o600])


def test_a_new_file_has_the_usual_permissions(old, tmp_path):
    write_file(new := tmp_path / "new.toml", b"new")
    assert mode(new) == mode(old)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_the_owner_is_kept_and_another_group_gains_nothing(old, monkeypatch):
    os.chown(old, 1234, 5678)
    old.chmod(0o660)
    write_file(old, b"new")
    assert (old.stat().st_uid, old.stat().st_gid, mode(old)) == (1234, 5678, 0o660)
    monkeypatch.setattr(os, "fchown", lambda *_ids: None)
    write_file(old, b"newer")
    assert mode(old) == 0o600


def test_an_access_list_is_kept(old):
    # Linux's layout: version 2, then a tag, rights and id for the owner, user 1234, the group, the mask and others.
    entries = [(1, 6, -1), (2, 4, 1234), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(old, "system.posix_acl_access", access)
    except (OSError, AttributeError):
        pytest.skip("this file system has no access lists")
    write_file(old, b"new")
    assert os.getxattr(old, "system.posix_acl_access") == access


def test_a_hard_link_keeps_the_old_content(old, tmp_path):
    (backup := tmp_path / "backup.toml").hardlink_to(old)
    write_file(old, b"new")
    assert (old.read_text(), backup.read_text()) == ("new", "old")


def test_what_cannot_be_written_is_named_and_left_alone(old, tmp_path):
    old.chmod(0o444)
    (loop := tmp_path / "loop").symlink_to("loop")
    causes = {old: "read-only", tmp_path: "is a folder", tmp_path / "absent" / "a": "no folder", loop: "links"}
    for path, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            write_file(path, b"new")
    assert (old.read_text(), set(tmp_path.iterdir())) == ("old", {old, loop})


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file(pipe, b"new")
        assert (reader.read(), pipe.is_fifo()) == (b"new", True)


def test_standard_output_keeps_what_came_before(tmp_path, capfd):
    (link := tmp_path / "stdout").symlink_to("/dev/fd/1")
    os.write(1, b"before ")
    write_file(link, b"new")
    os.write(1, b" after")
    assert capfd.readouterr().out == "before new after"


def test_the_content_is_on_the_disk_before_it_takes_the_name(old, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append((os.fstat(descriptor).st_size, old.read_text())))
    write_file(old, b"newer")
    assert synced[0] == (5, "old")
