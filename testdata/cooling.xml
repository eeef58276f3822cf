<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef>
  <define-fault-tree name="Cooling">
    <define-gate name="NoCooling">
      <label>Réacteur not cooled</label>
      <or>
        <basic-event name="Tank"/>
        <atleast min="2">
          <gate name="TrainA"/>
          <gate name="TrainB"/>
          <basic-event name="Spare"/>
        </atleast>
      </or>
    </define-gate>
    <define-gate name="TrainA">
      <or><basic-event name="PumpA"/><basic-event name="Power"/></or>
    </define-gate>
    <define-gate name="TrainB">
      <or><basic-event name="PumpB"/><basic-event name="Power"/></or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="PumpFails"><float value="0.1"/></define-parameter>
    <define-basic-event name="PumpA"><parameter name="PumpFails"/></define-basic-event>
    <define-basic-event name="PumpB"><parameter name="PumpFails"/></define-basic-event>
    <define-basic-event name="Spare"><float value="0.5"/></define-basic-event>
    <define-basic-event name="Power"><float value="0.01"/></define-basic-event>
    <define-basic-event name="Tank"><label>Réservoir empty</label><float value="0.001"/></define-basic-event>
  </model-data>
</opsa-mef>
