package neo4jtest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// Process is a Neo4j run by scripts/neo4j.
type Process struct {
	URI       string
	port      int
	directory string
	command   *exec.Cmd
	exited    chan struct{}
}

// Start runs a Neo4j of the test's own, which it may fill, kill and restart. It skips as [URI] does, and in a short run.
func Start(t testing.TB) *Process {
	t.Helper()
	if testing.Short() {
		t.Skip("a short run starts no Neo4j of its own")
	}
	p, err := startProcess()
	check(t, err)
	t.Cleanup(p.remove)
	return p
}

// Restart starts a process that was killed, on the same port and data.
func (p *Process) Restart(t testing.TB) {
	t.Helper()
	check(t, p.start())
}

func startProcess() (*Process, error) {
	for _, tool := range []string{"bash", "java", "mvn"} {
		if _, err := exec.LookPath(tool); err != nil {
			return nil, errAbsent
		}
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	p := &Process{URI: "bolt://" + listener.Addr().String(), port: listener.Addr().(*net.TCPAddr).Port}
	if err := listener.Close(); err != nil {
		return nil, err
	}
	if p.directory, err = os.MkdirTemp("", "espalier-neo4j-"); err != nil {
		return nil, err
	}
	if err := p.start(); err != nil {
		p.remove()
		return nil, err
	}
	return p, nil
}

func (p *Process) start() error {
	_, thisFile, _, _ := runtime.Caller(0)
	logPath := filepath.Join(p.directory, "output.log")
	log, err := os.Create(logPath)
	if err != nil {
		return err
	}
	command := exec.Command("bash", filepath.Join(filepath.Dir(thisFile), "../../scripts/neo4j"), strconv.Itoa(p.port), p.directory)
	command.Stdout, command.Stderr = log, log
	if err := errors.Join(command.Start(), log.Close()); err != nil {
		return err
	}
	exited := make(chan struct{})
	p.command, p.exited = command, exited
	go func() {
		_ = command.Wait() // It is always killed.
		close(exited)
	}()
	for deadline := time.After(startTimeout); !p.answers(); {
		select {
		case <-time.After(200 * time.Millisecond):
			continue
		case <-exited:
		case <-deadline:
		}
		output, _ := os.ReadFile(logPath)
		return fmt.Errorf("scripts/neo4j did not come up:\n%s", output)
	}
	return nil
}

func (p *Process) answers() bool {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	driver, err := bolt.NewDriverWithContext(p.URI, bolt.NoAuth())
	if err != nil {
		return false
	}
	defer func() { _ = driver.Close(ctx) }() // Only the answer matters.
	if driver.VerifyConnectivity(ctx) != nil {
		return false
	}
	_, err = bolt.ExecuteQuery(ctx, driver, "RETURN 1", nil, bolt.EagerResultTransformer)
	return err == nil
}

// Kill stops the process at once, as a crash would.
func (p *Process) Kill() {
	if p.command != nil {
		_ = p.command.Process.Kill() // It may be dead already.
		<-p.exited
	}
}

func (p *Process) remove() {
	p.Kill()
	if err := os.RemoveAll(p.directory); err != nil {
		fmt.Fprintln(os.Stderr, "removing Neo4j's data:", err)
	}
}
